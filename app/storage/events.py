"""Tells every process what has changed. An event only names a topic: listeners read the tables."""

import contextlib
import time
import weakref
from collections.abc import Iterator
from typing import Any

from sqlalchemy import Engine, delete, event, func, insert, select, text
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import Mapped, Session, mapped_column

from app.storage import statements
from app.storage.columns import Table
from app.storage.database import Database, on_postgres

CHANNEL = "sudija"

_POLL_SECONDS = 0.01
_KEPT = 5000
_TOPICS = "topics"
# PostgreSQL delivers these in the order of their commits, so none depends on an id.
_NOTIFY = text(f"SELECT pg_notify('{CHANNEL}', topic) FROM unnest(CAST(:topics AS text[])) AS topic")


class Event(Table):
    """Only SQLite needs these rows. Writers take turns, so ids are in the order of their commits."""

    __tablename__ = "events"
    __table_args__ = ({"sqlite_autoincrement": True},)
    id: Mapped[int] = mapped_column(primary_key=True)
    topic: Mapped[str]


_INSERT = insert(Event)
_LAST = select(func.max(Event.id))


def announce(db: Session, topic: str) -> None:
    """Heard when the caller's transaction commits."""
    db.info.setdefault(_TOPICS, set()).add(topic)


@event.listens_for(Session, "before_commit")
def _publish(db: Session) -> None:
    if not (topics := sorted(db.info.pop(_TOPICS, ()))):
        return
    if on_postgres(db):
        statements.send(db, _NOTIFY, {"topics": topics})
        return
    for topic in topics:
        number = db.connection().execute(_INSERT, {"topic": topic}).lastrowid
        if number % _KEPT == 0:
            db.execute(delete(Event).where(Event.id < number - _KEPT))


class Feed:
    """Hears what is announced from now on. After an OperationalError, make a new one.

    On PostgreSQL, the caller may bring a `listener`: a connection of the driver that listens to CHANNEL.
    """

    def __init__(self, database: Database, listener: Any = None) -> None:
        self._engine, self._listener = database.engine, listener
        if listener:
            return
        if not database.is_postgres:
            with database.read() as db:
                self._last = db.connection().scalar(_LAST) or 0
            return
        with driver_errors(self._engine):
            # Outside the pool, because it lives as long as this feed.
            arguments, options = self._engine.dialect.create_connect_args(self._engine.url)
            self._listener = self._engine.dialect.connect(*arguments, **options, autocommit=True)
            weakref.finalize(self, self._listener.close)
            self._listener.execute(f"LISTEN {CHANNEL}")

    def wait(self, seconds: float) -> set[str]:
        """The topics since the last call. Empty if none came within `seconds`."""
        with driver_errors(self._engine):
            if self._listener is None:
                return self._poll(seconds)
            return {notice.payload for notice in self._listener.notifies(timeout=seconds, stop_after=1)}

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


@contextlib.contextmanager
def driver_errors(engine: Engine) -> Iterator[None]:
    """For calls that go past SQLAlchemy, which would raise this itself."""
    try:
        yield
    except engine.dialect.loaded_dbapi.OperationalError as error:
        raise OperationalError(None, None, error) from error
