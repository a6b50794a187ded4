"""A whole problem from an archive: read by a worker, shown, then made a problem or a new version of one."""

from pathlib import Path
from typing import IO, Any

from pydantic import BaseModel
from sqlalchemy.orm import Session

from app import slugs
from app.locales import Locale
from app.operations import operations
from app.operations.models import Kind, Operation, Stage
from app.operations.operations import OperationView
from app.operations.work import Work
from app.problems import editing, programs, verifying, versions, views
from app.problems.manifest import Manifest
from app.problems.programs import ProgramView
from app.problems.views import GroupView
from app.storage import files
from app.storage.database import Database
from checkers.messages import say
from judge import packages
from judge.scoring import rounded
from judge.text import display_name


class _Request(BaseModel):
    archive: str


class _Report(BaseModel):
    slug: str
    manifest: dict[str, Any]


class Found(BaseModel):
    """`slug` is a suggestion. `samples` counts the tests that contestants will see."""

    slug: str
    title: str
    time_limit: float
    memory_limit: int
    max_score: int | float
    interactive: bool
    statements: list[str]
    samples: int
    groups: list[GroupView]
    programs: list[ProgramView]
    notes: list[str]


class ImportView(OperationView):
    found: Found | None


def receive(database: Database, name: str, archive: IO[bytes], author_id: int, slug: str = "") -> int:
    """With `slug`, the package is meant as a new version of that problem."""
    if slug:
        with database.read() as db:
            versions.current(db, slug)
    holder = operations.new_holder()
    request = _Request(archive=files.put_stream(database, archive, holder))
    with database.write() as db:
        version = versions.current(db, slug) if slug else None
        return operations.start(
            db, Kind.PACKAGE, author_id, version, request, name=display_name(name), holder=holder
        ).id


def perform(work: Work) -> None:
    request = _Request.model_validate(work.operation.request)
    with work.engine.cache.temporary() as folder:
        work.progress(say("Reading the package"), 0, 0)
        files.save(work.database, request.archive, folder / "archive")
        (folder / "problem").mkdir()
        problem = packages.load(
            work.engine, folder / "archive", work.operation.name, folder / "problem", work.progress
        )
        (folder / "archive").unlink()
        stored: dict[bytes | Path, str] = {}
        total = len({path for test in problem.tests() for path in (test.input, test.answer)})

        def store(content: bytes | Path) -> str:
            if content not in stored:
                work.progress(say("Storing the files"), min(len(stored), total), total)
                stored[content] = work.store(content)
            return stored[content]

        manifest = Manifest.of(problem, store)
    report = _Report(
        slug=slugs.from_title(problem.slug) or "problem", manifest=manifest.model_dump(mode="json")
    )
    with work.finish(report) as (db, operation):
        files.release(db, operation.holder, only=request.archive)


def view(_db: Session, operation: Operation, locale: Locale) -> ImportView:
    found = None
    if operation.report:
        report = _Report.model_validate(operation.report)
        manifest = Manifest.model_validate(report.manifest)
        found = Found(
            slug=operation.version.problem.slug if operation.version else report.slug,
            title=locale.choose(manifest.title),
            time_limit=manifest.time_limit,
            memory_limit=manifest.memory_limit,
            max_score=rounded(manifest.max_score),
            interactive=bool(manifest.interactor),
            statements=list(manifest.statements),
            samples=len(manifest.samples),
            groups=views.group_views(manifest, locale),
            programs=programs.listed(manifest),
            notes=operations.said(manifest.notes, locale),
        )
    return ImportView(**operations.fields_of(operation, locale), found=found)


def apply(db: Session, import_id: int, author_id: int, slug: str = "", *, public: bool = False) -> Operation:
    """Also starts verifying the problem. `slug` and `public` are for a new problem."""
    operation = operations.get_ready(db, import_id, Kind.PACKAGE)
    report = _Report.model_validate(operation.report)
    manifest = Manifest.model_validate(report.manifest)
    if operation.version:
        note = say("The package {name} was imported.", name=operation.name)
        version = versions.add_version(db, operation.version.problem, manifest, note, author_id)
    else:
        version = versions.add_problem(db, slug or report.slug, manifest, author_id)
        editing.publish(db, version.problem.slug, public, author_id)
    operation.result = version
    files.keep(db, operation.holder)
    operations.close(db, operation, Stage.APPLIED)
    verifying.start(db, version.problem.slug, author_id)
    return operation
