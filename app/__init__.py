"""The service and the command line."""

from app.moved import MOVED
from judge.moved import Forwarder

Forwarder(MOVED).install()
