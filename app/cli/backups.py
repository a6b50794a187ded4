"""`sudija backup` and `sudija restore`."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from sqlalchemy.exc import DatabaseError

from app.ground.settings import Settings
from app.queue import resuming
from app.storage import backups
from app.storage.database import Database
from checkers.messages import say
from judge.errors import InputError
from judge.sandbox import MIB


def backup(path: Path) -> None:
    with _open_database() as database:
        backups.write(database, path)
    print(f"Wrote {path} ({path.stat().st_size / MIB:.1f} MiB) from {database.name}.")


def restore(path: Path) -> None:
    with _open_database() as database:
        header = backups.restore(database, path, resuming.after_restore)
    print(f"Restored the backup of {header.made_at:%Y-%m-%d %H:%M:%S %Z} into {database.name}.")


@contextlib.contextmanager
def _open_database() -> Iterator[Database]:
    """As it is: neither command may migrate it first."""
    with contextlib.closing(Database(Settings.read().url)) as database:
        try:
            yield database
        except DatabaseError as error:
            reason = say("Nothing was changed. {name}: {error}", name=database.name, error=str(error.orig))
            raise InputError(reason) from error
