"""An organizer's archive of tests: received, checked by a worker, shown, then applied or discarded."""

import re
import secrets
from datetime import datetime
from fractions import Fraction
from itertools import count
from typing import IO, Any

from pydantic import BaseModel
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.locales import Locale
from app.problems import versions
from app.problems.manifest import Manifest, StoredGroup, StoredTest
from app.problems.models import Upload, UploadStatus
from app.queue import jobs
from app.queue.models import JobKind, Priority
from app.refusals import ConflictError, NotFoundError, RefusalError
from app.storage import files
from app.storage.database import Database
from checkers.messages import Message, say
from judge.text import display_name

_GROUP_NAME = re.compile(r"[a-z0-9][a-z0-9_-]{0,29}")
_MOST_POINTS = 10_000


class FoundTest(BaseModel):
    """`repeats` names the test that has the same input. The input is beyond the bounds of `unfit_groups`."""

    name: str
    input_bytes: int
    first_line: str
    answer_uploaded: bool
    repeats: str | None
    unfit_groups: list[str]


class ReportedTest(FoundTest):
    input: str
    answer: str
    notes: list[dict[str, Any]]


class UploadReport(BaseModel):
    tests: list[ReportedTest] = []
    ignored: list[str] = []
    faults: list[dict[str, Any]] = []


class FoundTestView(FoundTest):
    notes: list[str]


class UploadView(BaseModel):
    id: int
    problem: str
    name: str
    status: UploadStatus
    checked: int
    total: int
    tests: list[FoundTestView]
    ignored: list[str]
    faults: list[str]
    version: int | None
    created_at: datetime


def receive(database: Database, slug: str, name: str, archive: IO[bytes], author_id: int) -> int:
    with database.read() as db:
        problem_id = versions.current(db, slug).problem_id
    holder = f"upload {secrets.token_hex(8)}"
    sha256 = files.put_stream(database, archive, holder)
    with database.write() as db:
        upload = Upload(
            problem_id=problem_id, author_id=author_id, name=display_name(name), archive=sha256, holder=holder
        )
        db.add(upload)
        db.flush()
        jobs.add(db, JobKind.UPLOAD, upload.id, Priority.UPLOAD)
    return upload.id


def view(db: Session, upload_id: int, locale: Locale) -> UploadView:
    upload = _get(db, upload_id)
    report = UploadReport.model_validate(upload.report)

    def said(messages: list[dict[str, Any]]) -> list[str]:
        return [locale.say(Message.from_json(message)) for message in messages]

    return UploadView(
        id=upload.id,
        problem=upload.problem.slug,
        name=upload.name,
        status=upload.status,
        checked=upload.checked,
        total=upload.total,
        tests=[
            FoundTestView(**test.model_dump(exclude={"notes"}), notes=said(test.notes))
            for test in report.tests
        ],
        ignored=report.ignored,
        faults=said(report.faults),
        version=upload.version.number if upload.version else None,
        created_at=upload.created_at,
    )


def undecided(db: Session, slug: str, locale: Locale) -> list[UploadView]:
    query = select(Upload.id).filter_by(problem_id=versions.current(db, slug).problem_id).order_by(Upload.id)
    waiting = query.where(Upload.status.in_([UploadStatus.CHECKING, UploadStatus.READY]))
    return [view(db, upload_id, locale) for upload_id in db.scalars(waiting)]


def apply(db: Session, upload_id: int, author_id: int, group_name: str | None, points: int | None) -> None:
    """Adds the tests to a group, by default the last. With `points`, the group is a new one."""
    upload = _get(db, upload_id)
    if upload.status is not UploadStatus.READY:
        raise ConflictError(say("This upload is not waiting to be applied."))
    # The version in force now, which may be newer than the one that the upload was checked against.
    manifest = versions.manifest_of(versions.current(db, upload.problem.slug))
    group = (
        _existing_group(manifest, group_name) if points is None else _new_group(manifest, group_name, points)
    )
    inputs, names = {test.input for test in manifest.tests}, {test.name for test in manifest.tests}
    free_names = (name for number in count(1) if (name := f"{group.name}-{number:02}") not in names)
    size_before = len(group.tests)
    for test in UploadReport.model_validate(upload.report).tests:
        if test.input not in inputs:
            if group.name in test.unfit_groups:
                raise RefusalError(
                    say("Test {name} breaks the constraints of {group}.", name=test.name, group=group.name)
                )
            inputs.add(test.input)
            group.tests.append(StoredTest(name=next(free_names), input=test.input, answer=test.answer))
            files.hold(db, test.input)
            files.hold(db, test.answer)
    added = len(group.tests) - size_before
    if not added:
        raise ConflictError(say("The problem already has all of these tests."))
    note = say(
        "Tests from {name} were added to {group} (+{count}).", group=group.name, name=upload.name, count=added
    )
    upload.version = versions.add_version(db, upload.problem_id, manifest, note, author_id)
    close(db, upload, UploadStatus.APPLIED)


def discard(db: Session, upload_id: int) -> None:
    upload = _get(db, upload_id)
    if upload.status is UploadStatus.APPLIED:
        raise ConflictError(say("This upload has already been applied."))
    jobs.cancel(db, JobKind.UPLOAD, upload.id)
    close(db, upload, UploadStatus.DISCARDED)


def close(db: Session, upload: Upload, status: UploadStatus) -> None:
    upload.status = status
    files.release(db, upload.holder)


def _get(db: Session, upload_id: int) -> Upload:
    if upload := db.get(Upload, upload_id):
        return upload
    raise NotFoundError(say("There is no such upload."))


def _existing_group(manifest: Manifest, name: str | None) -> StoredGroup:
    # Never the samples: that would publish the tests.
    for group in reversed(manifest.groups):
        if not group.samples and name in (None, "", group.name):
            return group
    raise RefusalError(say("There is no such group of secret tests. Give points to make a new one."))


def _new_group(manifest: Manifest, name: str | None, points: int) -> StoredGroup:
    if not name or not _GROUP_NAME.fullmatch(name):
        raise RefusalError(say("A group's name has up to 30 small English letters, digits and dashes."))
    if any(group.name == name for group in manifest.groups):
        raise ConflictError(say("There already is a group named {name}.", name=name))
    if not 0 <= points <= _MOST_POINTS:
        raise RefusalError(say("A group is worth 0 to {most} points.", most=_MOST_POINTS))
    manifest.groups.append(StoredGroup(name=name, points=Fraction(points)))
    return manifest.groups[-1]
