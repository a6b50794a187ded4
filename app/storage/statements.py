"""Writes without the ORM, for the transactions that every submission and judgement makes."""

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import Executable, false, inspect
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.orm import Session

from app.storage.columns import Table
from app.storage.database import on_postgres
from app.storage.pipeline import UNANSWERED

Values = Mapping[str, Any] | Sequence[Mapping[str, Any]]


def send(db: Session, statement: Executable, values: Values | None = None) -> None:
    """For a statement whose answer is not needed. Its error may be raised by a later one, or by the commit.

    The session's objects are neither flushed before it nor changed by it.
    """
    db.connection().execute(statement, values, execution_options={UNANSWERED: True})


def lock(db: Session, locking: Executable, values: Values) -> None:
    """Sends a statement that only takes row locks. SQLite's one writer needs none."""
    if on_postgres(db):
        send(db, locking, values)


class Upsert:
    """Inserts rows. One that is there already gets their `replaced` columns, or stays as it is.

    With `only_locks`, such a row is locked as if those columns were changed.
    """

    def __init__(self, table: type[Table], *replaced: str, only_locks: bool = False) -> None:
        key = list(inspect(table).primary_key)
        self._on_postgres, self._on_sqlite = (
            insertion.on_conflict_do_update(
                index_elements=key,
                set_={name: insertion.excluded[name] for name in replaced},
                where=false() if only_locks else None,
            )
            if replaced
            else insertion.on_conflict_do_nothing(index_elements=key)
            for insertion in (postgresql.insert(table), sqlite.insert(table))
        )

    def send(self, db: Session, rows: Values) -> None:
        if rows:
            send(db, self._on_postgres if on_postgres(db) else self._on_sqlite, rows)
