"""Tells every process what has changed. An event only names a topic: listeners read the tables."""

import contextlib
import time
import weakref
from collections.abc import Iterator
from typing import Any

from sqlalchemy import delete, func, insert, select
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import Mapped, Session, mapped_column

from app.storage.columns import Table
from app.storage.database import Database, on_postgres

_POLL_SECONDS = 0.01
_KEPT = 5000
_CHANNEL = "sudija"


class Event(Table):
    """Only SQLite needs these rows. Writers take turns, so ids are in the order of their commits."""

    __tablename__ = "events"
    __table_args__ = ({"sqlite_autoincrement": True},)
    id: Mapped[int] = mapped_column(primary_key=True)
    topic: Mapped[str]


def announce(db: Session, topic: str) -> None:
    """Heard when the caller's transaction commits."""
    if on_postgres(db):
        db.connection().execute(select(func.pg_notify(_CHANNEL, topic)))
        return
    number = db.connection().execute(insert(Event), {"topic": topic}).lastrowid
    if number % _KEPT == 0:
        db.execute(delete(Event).where(Event.id < number - _KEPT))


class Feed:
    """Hears what is announced from now on. After an OperationalError, make a new one."""

    def __init__(self, database: Database) -> None:
        self._engine = database.engine
        self._listener: Any = None
        if not database.is_postgres:
            with database.read() as db:
                self._last = db.scalar(select(func.max(Event.id))) or 0
            return
        with self._driver_errors():
            # Outside the pool, because it lives as long as this feed.
            arguments, options = self._engine.dialect.create_connect_args(self._engine.url)
            self._listener = self._engine.dialect.connect(*arguments, **options, autocommit=True)
            weakref.finalize(self, self._listener.close)
            self._listener.execute(f"LISTEN {_CHANNEL}")

    def wait(self, seconds: float) -> set[str]:
        """The topics since the last call. Empty if none came within `seconds`."""
        with self._driver_errors():
            if self._listener is None:
                return self._poll(seconds)
            return {notice.payload for notice in self._listener.notifies(timeout=seconds, stop_after=1)}

    @contextlib.contextmanager
    def _driver_errors(self) -> Iterator[None]:
        try:
            yield
        except self._engine.dialect.loaded_dbapi.OperationalError as error:
            raise OperationalError(None, None, error) from error

    def _poll(self, seconds: float) -> set[str]:
        deadline = time.monotonic() + seconds
        # The driver's own connection: polling through the ORM would keep an idle process busy.
        with contextlib.closing(self._engine.raw_connection()) as connection:
            cursor = connection.cursor()
            while True:
                cursor.execute(f"SELECT id, topic FROM events WHERE id > {self._last:d} ORDER BY id")
                if rows := cursor.fetchall():
                    self._last = rows[-1][0]
                if rows or time.monotonic() > deadline:
                    return {topic for _, topic in rows}
                time.sleep(_POLL_SECONDS)
