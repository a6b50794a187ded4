"""Runs untrusted programs. Limits go in, measurements come out."""

from judge.sandbox.jail import Jail, sealed_copy
from judge.sandbox.pool import Sandbox
from judge.sandbox.runs import (
    MIB,
    ON_FIFOS,
    PROGRAM_FOLDER,
    Command,
    Content,
    Limits,
    Mode,
    Run,
    SandboxError,
    Started,
    Stop,
    fifo_path,
)

__all__ = [
    "MIB",
    "ON_FIFOS",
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
    "fifo_path",
    "sealed_copy",
]
