"""Runs untrusted programs. Limits go in, measurements come out."""

from judge.sandbox.jail import Jail
from judge.sandbox.pool import Sandbox
from judge.sandbox.runs import (
    MIB,
    PROGRAM_FOLDER,
    Command,
    Content,
    Limits,
    Mode,
    Run,
    SandboxError,
    Started,
    Stop,
)

__all__ = [
    "MIB",
    "PROGRAM_FOLDER",
    "Command",
    "Content",
    "Jail",
    "Limits",
    "Mode",
    "Run",
    "Sandbox",
    "SandboxError",
    "Started",
    "Stop",
]
