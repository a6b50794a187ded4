"""Stores a submission's files, and hands them back to the engine."""

import contextlib
import hashlib
from collections.abc import Iterator, Mapping

from sqlalchemy import select
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import Session

from app.problems import operations, public_files
from app.problems.manifest import Manifest
from app.storage import files
from app.storage.database import Database
from app.submissions.models import FileRole, Submission, SubmittedFile
from app.submissions.receiving import Received
from judge.building.sources import source_of
from judge.languages import Source
from judge.packages.members import Member, reading
from judge.problem import FunctionGrader


@contextlib.contextmanager
def staged(database: Database, received: Received) -> Iterator[list[SubmittedFile]]:
    """Stores the large files before the submission's transaction. They stay only if that calls `keep`."""
    holder, large = operations.new_holder(), bool(received.outputs or received.unused)

    def row(member: Member, role: FileRole, test: str | None = None) -> SubmittedFile:
        with reading(member.name), member.open() as content:
            sha256 = files.put_stream(database, content, holder)
        return SubmittedFile(name=member.name, sha256=sha256, role=role, test=test)

    try:
        yield [
            *(
                SubmittedFile(name=name, sha256=hashlib.sha256(content).hexdigest(), role=FileRole.SOURCE)
                for name, content in received.sources.items()
            ),
            *(row(member, FileRole.OUTPUT, test) for test, member in received.outputs.items()),
            *(row(member, FileRole.UNUSED) for member in received.unused),
        ]
    finally:
        if large:
            # It must not turn a stored submission into a failure. Workers release what is abandoned.
            with contextlib.suppress(OperationalError), database.write(narrow=True) as db:
                files.release(db, holder)


def keep(
    db: Session, submission: Submission, received: Received, sent: list[SubmittedFile], manifest: Manifest
) -> None:
    # In one order for all, so that two submissions with the same files cannot wait for each other.
    for each in sorted(sent, key=lambda each: each.sha256):
        if each.role is FileRole.SOURCE:
            files.put(db, received.sources[each.name])
        else:
            files.hold(db, each.sha256)
    carried = _carried_over(db, submission, received, manifest)
    if len(sent) > 1 or received.outputs or carried:
        places = {test.name: place for place, test in enumerate(manifest.tests)}
        listed = sorted(
            sent + carried, key=lambda each: (list(FileRole).index(each.role), places.get(each.test or "", 0))
        )
        for position, each in enumerate(listed):
            each.position = position
        submission.listed_files = listed


def _carried_over(
    db: Session, submission: Submission, received: Received, manifest: Manifest
) -> list[SubmittedFile]:
    """The latest earlier output for each test that is left out. A new program takes the tests that it may."""
    if not public_files.takes_outputs(manifest):
        return []
    earlier = (
        select(SubmittedFile)
        .filter_by(role=FileRole.OUTPUT, carried_from=None)
        .join(Submission)
        .filter_by(
            user_id=submission.user_id, problem_id=submission.problem_id, contest_id=submission.contest_id
        )
        .order_by(Submission.received_at, Submission.id)
    )
    latest = {each.test: each for each in db.scalars(earlier)}
    tests = public_files.open_tests(manifest) if received.program else manifest.tests
    return [
        SubmittedFile(
            name=each.name,
            sha256=each.sha256,
            role=each.role,
            test=each.test,
            carried_from=each.submission_id,
        )
        for test in tests
        if test.name not in received.outputs and (each := latest.get(test.name))
    ]


def same_files(submission: Submission, sent: list[SubmittedFile]) -> bool:
    own = [(each.sha256, each.test) for each in submission.files if not each.carried_from]
    return own == [(each.sha256, each.test) for each in sent]


def stored_source(
    db: Session, submission: Submission, graders: Mapping[str, FunctionGrader] | None = None
) -> Source:
    sources = {
        each.name: files.read(db, each.sha256) for each in submission.files if each.role is FileRole.SOURCE
    }
    return source_of(sources, submission.language, graders or {})
