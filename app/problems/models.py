from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.accounts.models import User
from app.storage.columns import Table, now
from checkers.messages import Message


class StoredProblem(Table):
    """The version with the highest number is in force. A `public` problem is open to all for practice."""

    __tablename__ = "problems"
    id: Mapped[int] = mapped_column(primary_key=True)
    slug: Mapped[str] = mapped_column(unique=True)
    public: Mapped[bool] = mapped_column(default=False)


class Version(Table):
    """Never changed once stored. `content` is a Manifest, and `digest` its hash."""

    __tablename__ = "versions"
    __table_args__ = (UniqueConstraint("problem_id", "number"),)
    id: Mapped[int] = mapped_column(primary_key=True)
    problem_id: Mapped[int] = mapped_column(ForeignKey(StoredProblem.id))
    number: Mapped[int]
    digest: Mapped[str]
    judging_key: Mapped[str]
    note: Mapped[Message]
    author_id: Mapped[int | None] = mapped_column(ForeignKey(User.id))
    created_at: Mapped[datetime] = mapped_column(default=now)
    content: Mapped[dict[str, Any]] = mapped_column(deferred=True)

    problem: Mapped[StoredProblem] = relationship(lazy="joined")
    author: Mapped[User | None] = relationship()
