"""Tells every process what has changed. An event only names a topic: listeners read the tables."""

import time

from sqlalchemy import delete, func, insert, select
from sqlalchemy.orm import Mapped, Session, mapped_column

from app.storage.columns import Table
from app.storage.database import Database

_POLL_SECONDS = 0.01
_KEPT = 5000


class Event(Table):
    """Writers take turns, so ids are in the order of their commits."""

    __tablename__ = "events"
    __table_args__ = ({"sqlite_autoincrement": True},)
    id: Mapped[int] = mapped_column(primary_key=True)
    topic: Mapped[str]


def announce(db: Session, topic: str) -> None:
    """Heard when the caller's transaction commits."""
    number = db.connection().execute(insert(Event).returning(Event.id), {"topic": topic}).scalar_one()
    if number % _KEPT == 0:
        db.execute(delete(Event).where(Event.id < number - _KEPT))


class Feed:
    def __init__(self, database: Database) -> None:
        self._database = database
        with database.read() as db:
            self._last = db.scalar(select(func.max(Event.id))) or 0

    def wait(self, seconds: float) -> set[str]:
        """The topics since the last call. Empty if none came within `seconds`."""
        deadline = time.monotonic() + seconds
        # The driver's own connection: polling through the ORM would keep an idle process busy.
        with self._database.raw() as cursor:
            while True:
                cursor.execute(f"SELECT id, topic FROM events WHERE id > {self._last:d} ORDER BY id")
                if rows := cursor.fetchall():
                    self._last = rows[-1][0]
                if rows or time.monotonic() > deadline:
                    return {topic for _, topic in rows}
                time.sleep(_POLL_SECONDS)
