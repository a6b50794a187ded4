"""The workers that `sudija serve` runs for itself."""

import contextlib
import logging
import subprocess
import sys
import threading
from collections.abc import Iterator

import psutil

_CHECK_SECONDS = 1
_MOST_STOPPED_CHECKS = 10
_EXIT_SECONDS = 15

_log = logging.getLogger("sudija")


@contextlib.contextmanager
def running_workers(count: int) -> Iterator[None]:
    """Replaces one that dies or stalls. Each ends when its input closes, so none outlives a killed server."""
    workers = [_start() for _ in range(count)]
    stopping = threading.Event()

    def replace_dead() -> None:
        stopped_for = [0] * count
        while not stopping.wait(_CHECK_SECONDS):
            for index, worker in enumerate(workers):
                # Stopped in a transaction, it holds SQLite's write lock until it ends.
                stopped_for[index] = stopped_for[index] + 1 if _is_stopped(worker) else 0
                if stopped_for[index] >= _MOST_STOPPED_CHECKS:
                    worker.kill()
                if worker.poll() is not None:
                    _log.warning("A worker ended with status %d. Starting another.", worker.returncode)
                    _close_input(worker)
                    workers[index] = _start()

    watcher = threading.Thread(target=replace_dead, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        stopping.set()
        watcher.join()
        for worker in workers:
            _close_input(worker)
        for worker in workers:
            try:
                worker.wait(_EXIT_SECONDS)
            except subprocess.TimeoutExpired:
                worker.kill()
                worker.wait()


def _start() -> subprocess.Popen[bytes]:
    # -P: a folder named app or judge where the server was started must not be imported.
    command = [sys.executable, "-P", "-m", "app.cli", "worker", "--supervised"]
    return subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True)


def _is_stopped(worker: subprocess.Popen[bytes]) -> bool:
    return worker.poll() is None and psutil.Process(worker.pid).status() == psutil.STATUS_STOPPED


def _close_input(worker: subprocess.Popen[bytes]) -> None:
    if worker.stdin:
        worker.stdin.close()
