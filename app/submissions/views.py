"""Submissions as a reader may see them. What a contestant learns of a secret test is decided here alone."""

from datetime import datetime
from fractions import Fraction
from typing import Literal

from pydantic import BaseModel, Field
from sqlalchemy import Select, func, select
from sqlalchemy.orm import Session, contains_eager

from app.accounts import users
from app.accounts.models import User
from app.accounts.permissions import Permission, Viewer
from app.locales import Locale
from app.paging import Page, page_of
from app.problems import versions
from app.problems.manifest import StoredTest
from app.problems.models import StoredProblem
from app.problems.views import sample_text
from app.refusals import NotFoundError
from app.storage import files
from app.submissions.models import Judgement, Status, StoredResult, Submission
from checkers.messages import say
from judge.scoring import rounded
from judge.verdicts import Verdict


class SubmissionSummary(BaseModel):
    id: int
    username: str
    problem: str
    language: str
    received_at: datetime
    status: Status
    verdict: Verdict | None
    score: int | float | None
    max_score: int | float


class SampleRun(BaseModel):
    input: str
    expected: str
    output: str
    errors: str


class TestResultView(BaseModel):
    name: str
    group: str
    verdict: Verdict
    cpu_ms: int
    wall_ms: int
    memory_kib: int
    message: str
    sample: SampleRun | None


class GroupResultView(BaseModel):
    name: str
    description: str
    samples: bool
    tests: int
    points: int | float
    score: int | float | None


class SubmissionView(SubmissionSummary):
    """`tests` grows while the status is running."""

    contest: str | None
    file_name: str
    version: int
    message: str
    compile_output: str
    groups: list[GroupResultView]
    tests: list[TestResultView]


class Filters(BaseModel):
    """An empty one lets everything through."""

    user: str = ""
    problem: str = ""
    language: str = ""
    verdict: Verdict | Literal[""] = ""
    status: Status | Literal[""] = ""
    page: int = Field(default=1, ge=1, le=10**6)


def search(db: Session, viewer: Viewer, filters: Filters) -> Page[SubmissionSummary]:
    query = _latest().join(Submission.user).join(Submission.problem).order_by(Submission.id.desc())
    if not viewer.may(Permission.SEE_ALL_SUBMISSIONS):
        query = query.where(Submission.user_id == viewer.id)
    for column, wanted in (
        (User.folded_username, users.fold(filters.user)),
        (StoredProblem.slug, filters.problem),
        (Submission.language, filters.language),
        (Judgement.verdict, filters.verdict),
        (Judgement.status, filters.status),
    ):
        if wanted:
            query = query.where(column == wanted)
    return page_of(db, query, filters.page, _summary)


def details(db: Session, submission_id: int, viewer: Viewer, locale: Locale) -> SubmissionView:
    judgement = _visible(db, submission_id, viewer)
    submission, manifest = judgement.submission, versions.manifest_of(judgement.version)
    samples = {test.name: test for group in manifest.groups if group.samples for test in group.tests}
    sees_secrets = viewer.may(Permission.SEE_SECRET_TESTS)

    def test_view(result: StoredResult) -> TestResultView:
        sample = samples.get(result.name)
        return TestResultView(
            name=result.name,
            group=result.group,
            verdict=result.verdict,
            cpu_ms=result.cpu_ms,
            wall_ms=result.wall_ms,
            memory_kib=result.memory_kib,
            message=locale.say(result.message if sample or sees_secrets else result.hint),
            sample=_sample_run(db, sample, result) if sample else None,
        )

    scores = {name: rounded(Fraction(score)) for name, score in judgement.group_scores.items()}
    results = select(StoredResult).filter_by(judgement_id=judgement.id).order_by(StoredResult.position)
    return SubmissionView(
        **_summary(judgement).model_dump(),
        contest=submission.contest.slug if submission.contest else None,
        file_name=submission.file_name,
        version=judgement.version.number,
        message=f"{locale.say(judgement.message)} {judgement.fault if sees_secrets else ''}".strip(),
        compile_output=judgement.compile_output,
        groups=[
            GroupResultView(
                name=group.name,
                description=locale.choose(group.description),
                samples=group.samples,
                tests=len(group.tests),
                points=rounded(group.points),
                score=scores.get(group.name),
            )
            for group in manifest.groups
        ],
        tests=list(map(test_view, db.scalars(results))),
    )


def source(db: Session, submission_id: int, viewer: Viewer) -> tuple[str, bytes]:
    """The file's name and content, as they were received."""
    submission = _visible(db, submission_id, viewer).submission
    return submission.file_name, files.read(db, submission.source)


def progress(db: Session, submission_id: int, viewer: Viewer) -> object:
    """A cheap value that changes whenever `details` would."""
    judgement = _visible(db, submission_id, viewer)
    results = db.scalar(select(func.count()).select_from(StoredResult).filter_by(judgement_id=judgement.id))
    return judgement.id, judgement.status, results


def _latest() -> Select[Judgement]:
    return (
        select(Judgement)
        .filter_by(latest=True)
        .join(Judgement.submission)
        .options(contains_eager(Judgement.submission))
    )


def _visible(db: Session, submission_id: int, viewer: Viewer) -> Judgement:
    judgement = db.scalar(_latest().where(Submission.id == submission_id))
    if judgement is None or not viewer.may_see_submissions_of(judgement.submission.user_id):
        raise NotFoundError(say("There is no such submission, or it is not yours."))
    return judgement


def _summary(judgement: Judgement) -> SubmissionSummary:
    submission = judgement.submission
    return SubmissionSummary(
        id=submission.id,
        username=submission.user.username,
        problem=submission.problem.slug,
        language=submission.language,
        received_at=submission.received_at,
        status=judgement.status,
        verdict=judgement.verdict,
        score=None if judgement.score is None else rounded(judgement.score),
        max_score=rounded(judgement.max_score),
    )


def _sample_run(db: Session, test: StoredTest, result: StoredResult) -> SampleRun:
    return SampleRun(
        input=sample_text(db, test.input),
        expected=sample_text(db, test.answer),
        output=result.output,
        errors=result.errors,
    )
