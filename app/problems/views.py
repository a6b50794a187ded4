"""Problems as a reader sees them. Only `tests_of` holds anything secret."""

from collections.abc import Sequence
from datetime import datetime

from pydantic import BaseModel
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.accounts.permissions import Viewer
from app.leaderboard import standings
from app.locales import Locale
from app.problems import statements, versions
from app.problems.models import StoredProblem, Version
from app.refusals import NotFoundError
from app.storage import files
from app.submissions import rejudging
from checkers.messages import say
from judge.languages import Language
from judge.scoring import rounded
from judge.text import readable

_SAMPLE_CHARACTERS = 20_000


class ProblemSummary(BaseModel):
    slug: str
    title: str
    version: int
    time_limit: float
    memory_limit: int
    max_score: int | float
    best_score: int | float | None


class Sample(BaseModel):
    input: str
    output: str


class GroupView(BaseModel):
    name: str
    points: int | float
    description: str
    scoring: str
    tests: int


class LanguageLimit(BaseModel):
    id: str
    name: str
    time_limit: float
    memory_limit: int


class ProblemView(ProblemSummary):
    statement_html: str
    strict: bool
    preference: str
    samples: list[Sample]
    groups: list[GroupView]
    languages: list[LanguageLimit]


class TestView(BaseModel):
    name: str
    group: str
    input_bytes: int
    answer_bytes: int


class VersionView(BaseModel):
    number: int
    note: str
    author: str | None
    created_at: datetime


class TestsView(BaseModel):
    """`outdated_submissions` is how many a rejudge would take."""

    tests: list[TestView]
    versions: list[VersionView]
    outdated_submissions: int


def summaries(db: Session, viewer: Viewer, locale: Locale) -> list[ProblemSummary]:
    slugs = db.scalars(select(StoredProblem.slug).order_by(StoredProblem.id))
    return [_summary(db, versions.current(db, slug), viewer, locale) for slug in slugs]


def details(
    db: Session, slug: str, viewer: Viewer, locale: Locale, languages: Sequence[Language]
) -> ProblemView:
    version = versions.current(db, slug)
    manifest = versions.manifest_of(version)
    pictures = f"/problems/{version.problem.slug}/pictures"
    return ProblemView(
        **_summary(db, version, viewer, locale).model_dump(),
        statement_html=statements.render(locale.choose(manifest.statements), pictures),
        strict=manifest.strict,
        preference=locale.choose(manifest.preference),
        samples=[
            Sample(input=sample_text(db, test.input), output=sample_text(db, test.answer))
            for group in manifest.groups
            if group.samples
            for test in group.tests
        ],
        groups=[
            GroupView(
                name=group.name,
                points=rounded(group.points),
                description=locale.choose(group.description),
                scoring=group.scoring,
                tests=len(group.tests),
            )
            for group in manifest.groups
            if not group.samples
        ],
        languages=[
            LanguageLimit(
                id=each.id,
                name=each.name,
                time_limit=manifest.time_limit * each.time_factor,
                memory_limit=manifest.memory_limit + each.memory_allowance,
            )
            for each in languages
        ],
    )


def sample_text(db: Session, sha256: str) -> str:
    return readable(files.read(db, sha256), _SAMPLE_CHARACTERS)


def picture(db: Session, slug: str, name: str) -> bytes:
    if sha256 := versions.manifest_of(versions.current(db, slug)).pictures.get(name):
        return files.read(db, sha256)
    raise NotFoundError(say("There is no such picture."))


def tests_of(db: Session, slug: str, locale: Locale) -> TestsView:
    version = versions.current(db, slug)
    history = db.scalars(
        select(Version).filter_by(problem_id=version.problem_id).order_by(Version.number.desc())
    )
    return TestsView(
        tests=[
            TestView(
                name=test.name,
                group=group.name,
                input_bytes=db.get_one(files.File, test.input).size,
                answer_bytes=db.get_one(files.File, test.answer).size,
            )
            for group in versions.manifest_of(version).groups
            for test in group.tests
        ],
        versions=[
            VersionView(
                number=each.number,
                note=locale.say(each.note),
                author=each.author.username if each.author else None,
                created_at=each.created_at,
            )
            for each in history
        ],
        outdated_submissions=rejudging.count_outdated(db, version),
    )


def test_file(db: Session, slug: str, file_name: str) -> str:
    """The hash of NAME.in or NAME.out."""
    for test in versions.manifest_of(versions.current(db, slug)).tests:
        if sha256 := {f"{test.name}.in": test.input, f"{test.name}.out": test.answer}.get(file_name):
            return sha256
    raise NotFoundError(say("There is no such test."))


def _summary(db: Session, version: Version, viewer: Viewer, locale: Locale) -> ProblemSummary:
    manifest = versions.manifest_of(version)
    best = standings.best_score(db, viewer.id, version.problem_id)
    return ProblemSummary(
        slug=version.problem.slug,
        title=locale.choose(manifest.title),
        version=version.number,
        time_limit=manifest.time_limit,
        memory_limit=manifest.memory_limit,
        max_score=rounded(manifest.max_score),
        best_score=None if best is None else rounded(best),
    )
