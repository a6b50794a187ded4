"""A submission's files, as its reader gets them."""

from pydantic import BaseModel
from sqlalchemy.orm import Session

from app.storage import files
from app.submissions.models import FileRole, Submission


class FileView(BaseModel):
    """An output was taken for `test`. One that was left out is `carried_from` an earlier submission."""

    number: int
    name: str
    size: int
    role: FileRole
    test: str | None
    carried_from: int | None


def of(db: Session, submission: Submission) -> list[FileView]:
    sizes = files.sizes(db, [each.sha256 for each in submission.files])
    return [
        FileView(
            number=number,
            name=each.name,
            size=sizes[each.sha256],
            role=each.role,
            test=each.test,
            carried_from=each.carried_from,
        )
        for number, each in enumerate(submission.files, 1)
    ]


def paths(submission: Submission) -> dict[str, str]:
    """Each file's hash, by its path in an archive. A contestant chose the names, and staff unpack them."""
    return {
        (f"from-{each.carried_from}/" if each.carried_from else "")
        + (each.name.lstrip(".") or "source"): each.sha256
        for each in submission.files
    }
