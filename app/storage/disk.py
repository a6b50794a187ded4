"""Tells a full disk from other failures."""

import errno
import os
import shutil
import sqlite3
import tempfile
from pathlib import Path

from judge.engine import Engine
from judge.sandbox import MIB, Mode

_POSTGRES_DISK_FULL = "53100"
_RESERVE = 32 * MIB


def is_full(error: BaseException | None) -> bool:
    """Also where a library has wrapped the error in one of its own."""
    return error is not None and (
        (isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT))
        or getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
        or getattr(error, "sqlstate", None) == _POSTGRES_DISK_FULL
        or is_full(error.__cause__)
    )


def require_room_for_runs(engine: Engine) -> None:
    """Runs with no mounts of their own write to the temporary folder. A full one passes for CE or RTE."""
    if engine.sandbox.mode is Mode.LANDLOCK:
        require_room(Path(tempfile.gettempdir()))


def require_room(folder: Path, size: int = 0) -> None:
    if shutil.disk_usage(folder).free < size + _RESERVE:
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(folder))
