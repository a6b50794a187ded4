"""A submission's files, as its reader gets them."""

from collections.abc import Sequence
from typing import Any

from pydantic import BaseModel
from sqlalchemy import bindparam, func, select
from sqlalchemy.orm import Session

from app.storage import prepared
from app.storage.database import asked_once
from app.storage.files import File
from app.submissions.models import FileRole, Submission, SubmittedFile

# A lone source is not listed.
_FILES = (
    select(func.coalesce(SubmittedFile.name, Submission.file_name).label("name"), File.sha256, File.size)
    .add_columns(SubmittedFile.role, SubmittedFile.test, SubmittedFile.carried_from)
    .outerjoin_from(Submission, Submission.listed_files)
    .join(File, File.sha256 == func.coalesce(SubmittedFile.sha256, Submission.source))
    .where(Submission.id == bindparam("submission"))
    .order_by(SubmittedFile.position)
)


class FileView(BaseModel):
    """An output was taken for `test`. One that was left out is `carried_from` an earlier submission."""

    number: int
    name: str
    size: int
    role: FileRole
    test: str | None
    carried_from: int | None


def of(db: Session, submission_id: int) -> list[FileView]:
    return [view for view, _ in with_hashes(db, submission_id)]


def with_hashes(db: Session, submission_id: int) -> list[tuple[FileView, str]]:
    def view(number: int, row: Any) -> FileView:
        return FileView(**row._asdict() | {"number": number, "role": row.role or FileRole.SOURCE})

    rows: Sequence[Any] = asked_once(
        db, (_FILES, submission_id), lambda: prepared.rows(db, _FILES, submission=submission_id)
    )
    return [(view(number, row), row.sha256) for number, row in enumerate(rows, 1)]


def paths(submission: Submission) -> dict[str, str]:
    """Each file's hash, by its path in an archive. A contestant chose the names, and staff unpack them."""
    return {
        (f"from-{each.carried_from}/" if each.carried_from else "")
        + (each.name.lstrip(".") or "source"): each.sha256
        for each in submission.files
    }
