"""What goes into the sandbox and what comes out."""

import enum
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from signal import SIGHUP, SIGINT, SIGKILL, SIGTERM
from typing import IO, Self

MIB = 1 << 20

# What a file or an input is made from. A stream is read from its start.
Content = bytes | Path | IO[bytes]

# Where a run finds its program's files, from its working folder.
PROGRAM_FOLDER = "../program"

# In place of both streams of a run: its first two FIFOs are its standard input and output.
ON_FIFOS = -1
_FIRST_FIFO = 128


def fifo_path(position: int) -> str:
    """Where a run opens a FIFO that it was given, for reading or for writing."""
    return f"/proc/self/fd/{_FIRST_FIFO + position}"


class SandboxError(Exception):
    """The sandbox itself failed. It says nothing about the program."""


class Mode(enum.StrEnum):
    NAMESPACES = "namespaces"
    LANDLOCK = "landlock"


class Stop(enum.IntEnum):
    """The limit that a run passed. The numbers are those of launcher.h."""

    NONE = 0
    CPU = 1
    WALL = 2
    MEMORY = 3
    OUTPUT = 4
    DISK = 5
    TASKS = 6
    ABORTED = 7


@dataclass(frozen=True)
class Limits:
    """Without `stack_bytes`, only the memory bounds the stack. With it, a run starts with that limit."""

    cpu_seconds: float
    wall_seconds: float
    memory_bytes: int
    output_bytes: int = 64 * MIB
    disk_bytes: int = 64 * MIB
    tasks: int = 128
    stack_bytes: int | None = None


@dataclass(frozen=True)
class Command:
    """A `tool` is an installed compiler: unlike a user's program, it may start processes and make folders."""

    arguments: tuple[str, ...]
    environment: Mapping[str, str] = field(default_factory=dict)
    tool: bool = False
    reads_own_maps: bool = False
    forks: bool = False


@dataclass(frozen=True)
class Run:
    """How a run ended. Close it to free its output."""

    stop: Stop
    exit_code: int | None
    signal: int | None
    cpu_seconds: float
    wall_seconds: float
    memory_kib: int
    output: IO[bytes]
    errors: bytes
    # For a CPU. Only a run that was `Started` is measured so.
    waited_seconds: float = 0

    @property
    def succeeded(self) -> bool:
        return self.stop is Stop.NONE and self.exit_code == 0

    @property
    def interrupted(self) -> bool:
        """Ended by a signal that usually comes from outside: an admin, a shutdown, a lack of memory."""
        return self.stop is Stop.NONE and self.signal in (SIGKILL, SIGTERM, SIGINT, SIGHUP)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.output.close()


@dataclass(frozen=True)
class Started:
    """A run under way. `fileno` gives a descriptor that becomes readable when `wait` would not block."""

    fileno: Callable[[], int]
    abort: Callable[[], None]
    wait: Callable[[], Run]
