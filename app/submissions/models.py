import enum
from datetime import datetime
from fractions import Fraction

from sqlalchemy import ForeignKey, Index, text
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.accounts.models import User
from app.contests.models import Contest
from app.problems.models import StoredProblem, Version
from app.storage.columns import Table, now
from app.storage.files import File
from checkers.messages import NOTHING, Message
from judge.verdicts import Verdict


class Status(enum.StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"


class Submission(Table):
    """`source` is the file exactly as it was received."""

    __tablename__ = "submissions"
    __table_args__ = (Index(None, "user_id", "problem_id"),)
    id: Mapped[int] = mapped_column(primary_key=True)
    user_id: Mapped[int] = mapped_column(ForeignKey(User.id))
    problem_id: Mapped[int] = mapped_column(ForeignKey(StoredProblem.id), index=True)
    contest_id: Mapped[int | None] = mapped_column(ForeignKey(Contest.id))
    language: Mapped[str]
    file_name: Mapped[str]
    source: Mapped[str] = mapped_column(ForeignKey(File.sha256), index=True)
    received_at: Mapped[datetime] = mapped_column(default=now)

    user: Mapped[User] = relationship(lazy="joined")
    problem: Mapped[StoredProblem] = relationship(lazy="joined")
    contest: Mapped[Contest | None] = relationship()


def _one_per_submission(flag: str) -> Index:
    return Index(f"ix_judgements_{flag}", "submission_id", unique=True, sqlite_where=text(f"{flag} = 1"))


class Judgement(Table):
    """The `latest` one is shown. The `counted` one gives the points: the newest that ended without JE."""

    __tablename__ = "judgements"
    __table_args__ = (
        _one_per_submission("latest"),
        _one_per_submission("counted"),
        {"sqlite_autoincrement": True},
    )
    id: Mapped[int] = mapped_column(primary_key=True)
    submission_id: Mapped[int] = mapped_column(ForeignKey(Submission.id), index=True)
    version_id: Mapped[int] = mapped_column(ForeignKey(Version.id))
    latest: Mapped[bool] = mapped_column(default=True)
    counted: Mapped[bool] = mapped_column(default=False)
    status: Mapped[Status] = mapped_column(default=Status.QUEUED)
    verdict: Mapped[Verdict | None]
    score: Mapped[Fraction | None]
    max_score: Mapped[Fraction]
    group_scores: Mapped[dict[str, str]] = mapped_column(default=dict)
    compile_output: Mapped[str] = mapped_column(default="", deferred=True)
    message: Mapped[Message] = mapped_column(default=NOTHING)
    fault: Mapped[str] = mapped_column(default="")
    created_at: Mapped[datetime] = mapped_column(default=now)
    finished_at: Mapped[datetime | None]

    submission: Mapped[Submission] = relationship()
    version: Mapped[Version] = relationship()


class StoredResult(Table):
    """A judge.grading.TestResult."""

    __tablename__ = "test_results"
    judgement_id: Mapped[int] = mapped_column(ForeignKey(Judgement.id, ondelete="CASCADE"), primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]
    group: Mapped[str]
    verdict: Mapped[Verdict]
    cpu_ms: Mapped[int]
    wall_ms: Mapped[int]
    memory_kib: Mapped[int]
    message: Mapped[Message]
    hint: Mapped[Message]
    output: Mapped[str]
    errors: Mapped[str]
