import enum
from datetime import datetime
from fractions import Fraction
from typing import Any

from sqlalchemy import ForeignKey, Index, text
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.accounts.models import User
from app.contests.models import Contest
from app.problems.models import StoredProblem, Version
from app.storage.columns import Table, now
from app.storage.files import File
from checkers.messages import NOTHING, Message
from judge.scoring import SCORE_SLACK
from judge.verdicts import Verdict

# In place of a language, for a submission that has no program.
OUTPUTS = "outputs"


class Status(enum.StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"


class FileRole(enum.StrEnum):
    SOURCE = "source"
    OUTPUT = "output"
    UNUSED = "unused"


class SubmittedFile(Table):
    """An output is for a `test`. If an earlier submission brought it, that is where it is `carried_from`."""

    __tablename__ = "submitted_files"
    submission_id: Mapped[int] = mapped_column(
        ForeignKey("submissions.id", ondelete="CASCADE"), primary_key=True
    )
    position: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]
    sha256: Mapped[str] = mapped_column(ForeignKey(File.sha256), index=True)
    role: Mapped[FileRole]
    test: Mapped[str | None]
    carried_from: Mapped[int | None]


class Submission(Table):
    """`source` is the first file, exactly as it was received. With no contest, it is practice.

    `request_key` is chosen by the sender, so that a repeated request is known as one.
    """

    __tablename__ = "submissions"
    __table_args__ = (
        Index(None, "user_id", "problem_id"),
        Index(None, "user_id", "id"),
        Index(None, "contest_id", "user_id"),
        {"sqlite_autoincrement": True},
    )
    id: Mapped[int] = mapped_column(primary_key=True)
    user_id: Mapped[int] = mapped_column(ForeignKey(User.id))
    problem_id: Mapped[int] = mapped_column(ForeignKey(StoredProblem.id), index=True)
    contest_id: Mapped[int | None] = mapped_column(ForeignKey(Contest.id), index=True)
    language: Mapped[str]
    file_name: Mapped[str]
    source: Mapped[str] = mapped_column(ForeignKey(File.sha256), index=True)
    request_key: Mapped[str | None]
    received_at: Mapped[datetime] = mapped_column(default=now)

    user: Mapped[User] = relationship(lazy="joined")
    problem: Mapped[StoredProblem] = relationship(lazy="joined")
    contest: Mapped[Contest | None] = relationship(lazy="joined")
    # Empty for a lone source.
    listed_files: Mapped[list[SubmittedFile]] = relationship(
        order_by=SubmittedFile.position, passive_deletes=True
    )

    @property
    def files(self) -> list[SubmittedFile]:
        return self.listed_files or [
            SubmittedFile(name=self.file_name, sha256=self.source, role=FileRole.SOURCE)
        ]

    @property
    def has_outputs(self) -> bool:
        return any(each.role is FileRole.OUTPUT for each in self.listed_files)


class Decision(enum.StrEnum):
    APPLIED = "applied"
    DISCARDED = "discarded"


class Rejudge(Table):
    """Judgements that wait for a decision, and until then are neither `latest` nor `counted`.

    `outcome` keeps the preview as it was when it was applied.
    """

    __tablename__ = "rejudges"
    id: Mapped[int] = mapped_column(primary_key=True)
    author_id: Mapped[int | None] = mapped_column(ForeignKey(User.id))
    subject: Mapped[str]
    decision: Mapped[Decision | None]
    created_at: Mapped[datetime] = mapped_column(default=now)
    outcome: Mapped[dict[str, Any]] = mapped_column(default=dict, deferred=True)

    author: Mapped[User | None] = relationship()


def _one_per_submission(flag: str) -> Index:
    where = {"sqlite_where": text(f"{flag} = 1"), "postgresql_where": text(flag)}
    return Index(f"ix_judgements_{flag}", "submission_id", unique=True, **where)  # type: ignore[arg-type]


class Judgement(Table):
    """The `latest` one is shown. The `counted` one gives the points: the newest that ended without JE."""

    __tablename__ = "judgements"
    __table_args__ = (
        _one_per_submission("latest"),
        _one_per_submission("counted"),
        Index(None, "verdict", "latest"),
        Index(None, "version_id", "finished_at"),
        {"sqlite_autoincrement": True},
    )
    id: Mapped[int] = mapped_column(primary_key=True)
    submission_id: Mapped[int] = mapped_column(ForeignKey(Submission.id), index=True)
    version_id: Mapped[int] = mapped_column(ForeignKey(Version.id))
    rejudge_id: Mapped[int | None] = mapped_column(ForeignKey(Rejudge.id), index=True)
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

    @property
    def partial(self) -> bool:
        return is_partial(self.verdict, self.score, self.max_score)


def is_full(score: Fraction, most: Fraction) -> bool:
    """Checkers write their scores rounded, so three thirds may fall a little short."""
    return score >= most - SCORE_SLACK


def is_partial(verdict: Verdict | None, score: Fraction | None, most: Fraction) -> bool:
    """A checker may accept an output for part of its points, and that does not solve the problem."""
    return verdict is Verdict.AC and not is_full(score or Fraction(), most)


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
    share: Mapped[Fraction | None]
