"""The judging engine. It knows no web and no database."""

from judge.moved import MOVED, Forwarder

Forwarder(MOVED).install()
