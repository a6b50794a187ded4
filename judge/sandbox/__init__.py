"""Runs untrusted programs. Limits go in, measurements come out."""

from judge.sandbox.jail import Jail
from judge.sandbox.pool import Sandbox
from judge.sandbox.runs import MIB, PROGRAM_FOLDER, Command, Limits, Mode, Run, SandboxError, Stop

__all__ = [
    "MIB",
    "PROGRAM_FOLDER",
    "Command",
    "Jail",
    "Limits",
    "Mode",
    "Run",
    "Sandbox",
    "SandboxError",
    "Stop",
]
