from datetime import datetime

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.problems.models import StoredProblem
from app.storage.columns import Table, now


class Contest(Table):
    """Open to every account, with no end. A contestant's best submission to each problem counts."""

    __tablename__ = "contests"
    id: Mapped[int] = mapped_column(primary_key=True)
    slug: Mapped[str] = mapped_column(unique=True)
    title: Mapped[dict[str, str]]
    starts_at: Mapped[datetime] = mapped_column(default=now)

    entries: Mapped[list["ContestProblem"]] = relationship(order_by="ContestProblem.position")


class ContestProblem(Table):
    __tablename__ = "contest_problems"
    contest_id: Mapped[int] = mapped_column(ForeignKey(Contest.id), primary_key=True)
    problem_id: Mapped[int] = mapped_column(ForeignKey(StoredProblem.id), primary_key=True)
    position: Mapped[int]

    problem: Mapped[StoredProblem] = relationship(lazy="joined")
