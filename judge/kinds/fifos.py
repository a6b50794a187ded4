"""The FIFOs between a manager and the submission's processes, and which side let go of them first.

The order in which two runs are seen to end does not tell which ended first: one may fail on the other's
silence and be reaped sooner. But the kernel reports the closing of a FIFO before its other end notices. Each
side opens a FIFO under a name of its own, so that report also says whose it was.
"""

import contextlib
import ctypes
import io
import os
import secrets
import struct
import threading
from collections.abc import Iterator
from pathlib import Path

from judge.sandbox.workspace import workspace

_IN_CLOSE = 0x08 | 0x10
_EVENT = struct.Struct("iIII")
_libc = ctypes.CDLL(None, use_errno=True)
# Closing an inotify descriptor takes milliseconds, so each thread keeps one.
_thread = threading.local()


class Fifos:
    """`for_manager` and each of `for_process` are descriptors, in the order in which CMS names them."""

    def __init__(self, folder: Path, processes: int, closing: contextlib.ExitStack) -> None:
        self._folder, self._closing = folder, closing
        self._owners: dict[bytes, tuple[int, bool]] = {}
        self._left_first: dict[int, bool] = {}
        self._pairs = [(self._new(), self._new()) for _ in range(processes)]
        self.for_manager = [self._end(fifo, n, False) for n, pair in enumerate(self._pairs) for fifo in pair]
        self.for_process = [
            [self._end(fifo, n, True) for fifo in pair[::-1]] for n, pair in enumerate(self._pairs)
        ]
        self._events = _events()
        if self._events:
            _libc.inotify_add_watch(self._events.fileno(), bytes(folder), _IN_CLOSE)

    def manager_left_first(self, process: int) -> bool:
        return self._first_to_leave(process) is False

    def process_left_first(self, process: int) -> bool:
        return self._first_to_leave(process) is True

    def release(self, process: int) -> None:
        """Whoever waits to open one of this pair, for a partner that will not come, gets end-of-file."""
        for fifo in self._pairs[process]:
            os.close(os.open(fifo, os.O_RDWR | os.O_NONBLOCK))

    def _first_to_leave(self, process: int) -> bool | None:
        """Whether it was the submission. None while both sides hold on."""
        while self._events and (events := self._events.read(1 << 16)):
            for name in _names(events):
                if owner := self._owners.get(name):
                    self._left_first.setdefault(*owner)
        return self._left_first.get(process)

    def _new(self) -> Path:
        # A name that can be guessed would let another process watch the FIFO's times.
        path = self._folder / secrets.token_hex(16)
        os.mkfifo(path)
        path.chmod(0o666)
        return path

    def _end(self, fifo: Path, process: int, is_submission: bool) -> int:
        name = secrets.token_hex(16)
        os.link(fifo, self._folder / name)
        self._owners[name.encode()] = process, is_submission
        descriptor = os.open(self._folder / name, os.O_PATH)
        self._closing.callback(os.close, descriptor)
        return descriptor


@contextlib.contextmanager
def connected(processes: int) -> Iterator[Fifos]:
    with workspace() as folder, contextlib.ExitStack() as closing:
        yield Fifos(folder, processes, closing)


def _events() -> io.FileIO | None:
    """None where the user's inotify instances are used up. A failed process is then blamed, as in CMS."""
    if not getattr(_thread, "events", None):
        descriptor = _libc.inotify_init1(os.O_NONBLOCK | os.O_CLOEXEC)
        _thread.events = io.FileIO(descriptor) if descriptor >= 0 else None
    events: io.FileIO | None = _thread.events
    while events and events.read(1 << 16):
        continue
    return events


def _names(events: bytes) -> Iterator[bytes]:
    start = 0
    while start < len(events):
        length = _EVENT.unpack_from(events, start)[3]
        start += _EVENT.size + length
        yield events[start - length : start].rstrip(b"\0")
