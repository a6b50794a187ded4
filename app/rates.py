"""Rate limits: a burst is allowed, and the allowance then comes back at a steady pace."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import bindparam, delete, select
from sqlalchemy.orm import Mapped, Session, mapped_column

from app.ground.refusals import TooOftenError
from app.storage import statements
from app.storage.columns import Table, now
from app.storage.database import on_postgres
from checkers.messages import Message, say

_TOO_MANY = say("Too many tries. Wait {seconds} s and try again.")


class Allowance(Table):
    __tablename__ = "allowances"
    key: Mapped[str] = mapped_column(primary_key=True)
    full_at: Mapped[datetime] = mapped_column(index=True)


_FULL_AT = select(Allowance.full_at).filter_by(key=bindparam("key"))
_LOCK = statements.Upsert(Allowance, "full_at", only_locks=True)
_STORE = statements.Upsert(Allowance, "full_at")


def forget_full(db: Session) -> None:
    """A full allowance is the same as none."""
    full = select(Allowance.key).where(Allowance.full_at < now()).with_for_update(skip_locked=True)
    statements.send(db, delete(Allowance).where(Allowance.key.in_(full)))


@dataclass(frozen=True)
class Rate:
    key: str
    burst: int
    per_minute: float
    refusal: str = _TOO_MANY.template

    def wait_seconds(self, db: Session) -> int:
        return self._seconds_until(self._full_at(db))

    def require(self, db: Session) -> None:
        self._require(self._full_at(db))

    def spend(self, db: Session) -> None:
        self._spend(db, self._locked_full_at(db))

    def take(self, db: Session) -> None:
        """Requires and spends under one row lock, as a narrow transaction must."""
        self._require(full_at := self._locked_full_at(db))
        self._spend(db, full_at)

    @property
    def _step(self) -> timedelta:
        return timedelta(minutes=1 / self.per_minute)

    def _seconds_until(self, full_at: datetime) -> int:
        return max(0, math.ceil((full_at - now() - (self.burst - 1) * self._step).total_seconds()))

    def _require(self, full_at: datetime) -> None:
        if seconds := self._seconds_until(full_at):
            raise TooOftenError(Message(self.refusal, {"seconds": seconds}), seconds)

    def _spend(self, db: Session, full_at: datetime) -> None:
        _STORE.send(db, {"key": self.key, "full_at": max(full_at, now()) + self._step})

    def _locked_full_at(self, db: Session) -> datetime:
        if on_postgres(db):
            _LOCK.send(db, {"key": self.key, "full_at": now()})
        return self._full_at(db)

    def _full_at(self, db: Session) -> datetime:
        return db.connection().scalar(_FULL_AT, {"key": self.key}) or now()
