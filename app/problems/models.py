import enum
from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.accounts.models import User
from app.storage.columns import Table, now
from checkers.messages import Message


class StoredProblem(Table):
    """All but the slug is in the versions. The one with the highest number is in force."""

    __tablename__ = "problems"
    id: Mapped[int] = mapped_column(primary_key=True)
    slug: Mapped[str] = mapped_column(unique=True)


class Version(Table):
    """Never changed once stored. `content` is a Manifest."""

    __tablename__ = "versions"
    __table_args__ = (UniqueConstraint("problem_id", "number"),)
    id: Mapped[int] = mapped_column(primary_key=True)
    problem_id: Mapped[int] = mapped_column(ForeignKey(StoredProblem.id))
    number: Mapped[int]
    content: Mapped[dict[str, Any]] = mapped_column(deferred=True)
    note: Mapped[Message]
    author_id: Mapped[int | None] = mapped_column(ForeignKey(User.id))
    created_at: Mapped[datetime] = mapped_column(default=now)

    problem: Mapped[StoredProblem] = relationship()
    author: Mapped[User | None] = relationship()


class UploadStatus(enum.StrEnum):
    CHECKING = "checking"
    READY = "ready"
    FAILED = "failed"
    APPLIED = "applied"
    DISCARDED = "discarded"


class Upload(Table):
    """An archive of tests on its way into a problem. `report` is an UploadReport."""

    __tablename__ = "uploads"
    id: Mapped[int] = mapped_column(primary_key=True)
    problem_id: Mapped[int] = mapped_column(ForeignKey(StoredProblem.id), index=True)
    author_id: Mapped[int] = mapped_column(ForeignKey(User.id))
    name: Mapped[str]
    archive: Mapped[str]
    holder: Mapped[str]
    status: Mapped[UploadStatus] = mapped_column(default=UploadStatus.CHECKING)
    checked: Mapped[int] = mapped_column(default=0)
    total: Mapped[int] = mapped_column(default=0)
    report: Mapped[dict[str, Any]] = mapped_column(default=dict)
    version_id: Mapped[int | None] = mapped_column(ForeignKey(Version.id))
    created_at: Mapped[datetime] = mapped_column(default=now)

    problem: Mapped[StoredProblem] = relationship()
    version: Mapped[Version | None] = relationship()
