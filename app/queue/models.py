import enum
from datetime import datetime
from typing import Any

from sqlalchemy import Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from app.storage.columns import Table, now


class JobKind(enum.StrEnum):
    JUDGEMENT = "judgement"
    UPLOAD = "upload"


class Priority(enum.IntEnum):
    """Lower goes first."""

    LIVE = 0
    UPLOAD = 10
    REJUDGE = 20


class Job(Table):
    """Work that is waiting or under way. It is deleted in the transaction that stores its result."""

    __tablename__ = "jobs"
    __table_args__ = (UniqueConstraint("kind", "subject_id"), Index(None, "priority", "id"))
    id: Mapped[int] = mapped_column(primary_key=True)
    kind: Mapped[JobKind]
    subject_id: Mapped[int]
    priority: Mapped[int]
    language: Mapped[str | None]
    attempts: Mapped[int] = mapped_column(default=0)
    last_fault: Mapped[str] = mapped_column(default="")
    worker_id: Mapped[str | None] = mapped_column(index=True)
    claim: Mapped[str | None] = mapped_column(unique=True)
    created_at: Mapped[datetime] = mapped_column(default=now)


class WorkerRecord(Table):
    """`machine` tells apart the places where the same pid means different processes."""

    __tablename__ = "workers"
    id: Mapped[str] = mapped_column(primary_key=True)
    host: Mapped[str]
    machine: Mapped[str]
    pid: Mapped[int]
    languages: Mapped[list[str]]
    diagnosis: Mapped[dict[str, Any]] = mapped_column(deferred=True)
    seen_at: Mapped[datetime]
