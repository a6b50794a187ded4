"""The lock on one processor, which dies with the process that holds it."""

import contextlib
import fcntl
import socket
from collections.abc import Iterator
from pathlib import Path

# Containers have a network namespace each, so they share their locks by mounting one folder here.
SHARED = Path("/run/sudija-cores")


@contextlib.contextmanager
def trying(name: str) -> Iterator[bool]:
    """Whether it was free, and so is now held."""
    with contextlib.ExitStack() as held:
        try:
            # An abstract socket's name needs no file, and is seen within one network namespace.
            held.enter_context(socket.socket(socket.AF_UNIX)).bind(f"\0{name}")
            with contextlib.suppress(FileNotFoundError, PermissionError):
                file = held.enter_context(open(SHARED / name, "ab"))
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            is_held = True
        except OSError:
            is_held = False
        yield is_held
