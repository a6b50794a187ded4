"""The workers and further web processes that `sudija serve` runs for itself."""

import contextlib
import logging
import subprocess
import sys
import threading
from collections.abc import Collection, Iterator, Sequence

import psutil

_CHECK_SECONDS = 1
_MOST_STOPPED_CHECKS = 10
_EXIT_SECONDS = 15

_log = logging.getLogger("sudija")


def running_workers(count: int) -> contextlib.AbstractContextManager[None]:
    return supervised("worker", ["worker", "--supervised"], count)


@contextlib.contextmanager
def supervised(
    name: str, arguments: Sequence[str], count: int, descriptors: Collection[int] = ()
) -> Iterator[None]:
    """Replaces one that dies or stalls. Each ends when its input closes, so none outlives a killed server."""

    def start() -> subprocess.Popen[bytes]:
        # -P: a folder named app or judge where the server was started must not be imported.
        command = [sys.executable, "-P", "-m", "app.cli", *arguments]
        return subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True, pass_fds=descriptors)

    children = [start() for _ in range(count)]
    stopping = threading.Event()

    def replace_dead() -> None:
        stopped_for = [0] * count
        while not stopping.wait(_CHECK_SECONDS):
            for index, child in enumerate(children):
                # Stopped in a transaction, it holds SQLite's write lock until it ends.
                stopped_for[index] = stopped_for[index] + 1 if _is_stopped(child) else 0
                if stopped_for[index] >= _MOST_STOPPED_CHECKS:
                    child.kill()
                if child.poll() is not None:
                    _log.warning("A %s ended with status %d. Starting another.", name, child.returncode)
                    _close_input(child)
                    children[index] = start()

    watcher = threading.Thread(target=replace_dead, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        stopping.set()
        watcher.join()
        for child in children:
            _close_input(child)
        for child in children:
            try:
                child.wait(_EXIT_SECONDS)
            except subprocess.TimeoutExpired:
                child.kill()
                child.wait()


def _is_stopped(child: subprocess.Popen[bytes]) -> bool:
    return child.poll() is None and psutil.Process(child.pid).status() == psutil.STATUS_STOPPED


def _close_input(child: subprocess.Popen[bytes]) -> None:
    if child.stdin:
        child.stdin.close()
