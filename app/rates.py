"""Rate limits: a burst is allowed, and the allowance then comes back at a steady pace."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import delete
from sqlalchemy.orm import Mapped, Session, mapped_column

from app.ground.refusals import TooOftenError
from app.storage.columns import Table, now
from checkers.messages import Message, say

_TOO_MANY = say("Too many tries. Wait {seconds} s and try again.")


class Allowance(Table):
    __tablename__ = "allowances"
    key: Mapped[str] = mapped_column(primary_key=True)
    full_at: Mapped[datetime] = mapped_column(index=True)


@dataclass(frozen=True)
class Rate:
    key: str
    burst: int
    per_minute: float
    refusal: str = _TOO_MANY.template

    def wait_seconds(self, db: Session) -> int:
        return max(0, math.ceil((self._full_at(db) - now() - (self.burst - 1) * self._step).total_seconds()))

    def require(self, db: Session) -> None:
        if seconds := self.wait_seconds(db):
            raise TooOftenError(Message(self.refusal, {"seconds": seconds}), seconds)

    def spend(self, db: Session) -> None:
        db.execute(delete(Allowance).where(Allowance.full_at < now()))
        db.merge(Allowance(key=self.key, full_at=max(self._full_at(db), now()) + self._step))

    @property
    def _step(self) -> timedelta:
        return timedelta(minutes=1 / self.per_minute)

    def _full_at(self, db: Session) -> datetime:
        allowance = db.get(Allowance, self.key)
        return allowance.full_at if allowance else now()
