"""Stores problems and their versions, and hands them back to the engine."""

import functools
import io
from pathlib import Path

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.problems.manifest import Manifest
from app.problems.models import StoredProblem, Version
from app.refusals import NotFoundError, RefusalError
from app.storage import files
from app.storage.database import Database
from checkers.messages import Message, say
from judge.cache import Cache
from judge.problem import Problem


def store_files(database: Database, problem: Problem) -> Manifest:
    def store(content: bytes | Path) -> str:
        if isinstance(content, Path):
            return files.put_path(database, content)
        return files.put_stream(database, io.BytesIO(content))

    return Manifest.of(problem, store)


def add_problem(db: Session, slug: str, manifest: Manifest) -> StoredProblem:
    problem = StoredProblem(slug=slug)
    db.add(problem)
    db.flush()
    add_version(db, problem.id, manifest, say("The first version."), None)
    return problem


def add_version(
    db: Session, problem_id: int, manifest: Manifest, note: Message, author_id: int | None
) -> Version:
    last = db.scalar(select(func.max(Version.number)).filter_by(problem_id=problem_id)) or 0
    content = manifest.model_dump(mode="json")
    version = Version(problem_id=problem_id, number=last + 1, content=content, note=note, author_id=author_id)
    db.add(version)
    db.flush()
    return version


def current(db: Session, slug: str) -> Version:
    query = select(Version).join(Version.problem).where(StoredProblem.slug == slug.strip().lower())
    if version := db.scalar(query.order_by(Version.number.desc()).limit(1)):
        return version
    raise NotFoundError(say("There is no problem “{slug}”.", slug=slug[:60]))


def manifest_of(version: Version) -> Manifest:
    return Manifest.model_validate(version.content)


def for_engine(database: Database, cache: Cache, version_id: int) -> Problem:
    with database.read() as db:
        version = db.get_one(Version, version_id)
        slug, manifest = version.problem.slug, manifest_of(version)
    return manifest.problem(slug, functools.partial(files.cached_path, database, cache))


def set_strict(db: Session, slug: str, strict: bool, author_id: int) -> None:
    version = current(db, slug)
    manifest = manifest_of(version)
    if strict and not manifest.preference:
        raise RefusalError(say("This problem has no preferred answer, so it has no strict rule."))
    if manifest.strict != strict:
        manifest.strict = strict
        note = say("The strict rule was turned on.") if strict else say("The strict rule was turned off.")
        add_version(db, version.problem_id, manifest, note, author_id)
