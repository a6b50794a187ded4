"""The judging engine. It knows no web and no database."""

import sys

from judge.moved import MOVED, Forwarder

sys.meta_path.append(Forwarder(MOVED))
