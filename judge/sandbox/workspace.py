"""Folders for jails that have no mounts of their own. No other user of the machine can enter them."""

import contextlib
import fcntl
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from judge.sandbox import identity

_PREFIX = "sudija-jail-"
# Longer than it takes to lock a folder that was just made.
_SETTLED_SECONDS = 10


@contextlib.contextmanager
def workspace() -> Iterator[Path]:
    _remove_abandoned()
    path = Path(tempfile.mkdtemp(prefix=_PREFIX)).resolve()
    lock = os.open(path, os.O_RDONLY)
    try:
        fcntl.flock(lock, fcntl.LOCK_EX)
        for name, mode in (("program", 0o755), ("scratch", 0o777)):
            (path / name).mkdir()
            (path / name).chmod(mode)
        if identity.switches_user():
            os.chown(path, -1, identity.NOBODY)
            path.chmod(0o710)
        yield path
    finally:
        shutil.rmtree(path, ignore_errors=True)
        os.close(lock)


@contextlib.contextmanager
def reachable_copy(folder: Path) -> Iterator[Path]:
    with workspace() as path:
        yield shutil.copytree(folder, path / "copy", copy_function=_link_or_copy)


def _link_or_copy(source: str, target: str) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copy(source, target)


def _remove_abandoned() -> None:
    """A killed worker leaves its folder behind, but not its lock."""
    for path in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        with contextlib.suppress(OSError):
            folder = os.open(path, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
            try:
                status = os.fstat(folder)
                if status.st_uid == os.geteuid() and time.time() - status.st_mtime > _SETTLED_SECONDS:
                    fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    shutil.rmtree(path)
            finally:
                os.close(folder)
