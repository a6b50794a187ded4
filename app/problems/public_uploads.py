"""What an organizer uploads for contestants, besides pictures: PDF statements, figures, attachments."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import IO

from pydantic import BaseModel
from sqlalchemy.orm import Session

from app.ground.refusals import NotFoundError, RefusalError, TooLargeError
from app.problems import editing, operations, versions
from app.problems.models import Kind
from app.problems.work import Work
from app.storage import files
from app.storage.database import Database
from checkers.messages import say
from judge.packages import figures
from judge.text import display_name

MOST_PDF_MIB = figures.LARGEST_PDF >> 20

_NO_SUCH_FILE = say("There is no such file.")


class _Figure(BaseModel):
    pdf: str


def add_pdf_statement(
    db: Session, slug: str, language: str, name: str, pdf: IO[bytes], author_id: int
) -> None:
    if not re.fullmatch(editing.LANGUAGE_CODE, language):
        raise RefusalError(say("Give the statement's language as a code, such as en or sr."))
    note = say("The PDF statement ({language}) was uploaded.", language=language)
    with editing.revising(db, slug, note, author_id) as draft:
        draft.pdf_statements[language] = files.put(db, _read_pdf(name, pdf))


def remove_pdf_statement(db: Session, slug: str, language: str, author_id: int) -> None:
    note = say("The PDF statement ({language}) was removed.", language=language)
    with editing.revising(db, slug, note, author_id) as draft:
        if not draft.pdf_statements.pop(language, None):
            raise NotFoundError(_NO_SUCH_FILE)


def add_attachments(
    database: Database, slug: str, uploads: Sequence[tuple[str, IO[bytes]]], author_id: int
) -> list[str]:
    """Returns their names. One that is there under the same name is replaced."""
    named = {editing.safe_name(name, is_empty=not stream.read(1)): stream for name, stream in uploads}
    if len(named) < len(uploads):
        raise RefusalError(say("Two of the files have the same name."))
    with database.read() as db:
        versions.current(db, slug)
    holder = operations.new_holder()
    stored = {name: files.put_stream(database, stream, holder) for name, stream in named.items()}
    note = say("The file {name} was added.", name=", ".join(stored))
    with database.write() as db, editing.revising(db, slug, note, author_id) as draft:
        draft.attachments |= stored
        files.keep_and_release(db, holder)
    return list(stored)


def remove_attachment(db: Session, slug: str, name: str, author_id: int) -> None:
    with editing.revising(db, slug, say("The file {name} was removed.", name=name), author_id) as draft:
        if not draft.attachments.pop(name, None):
            raise NotFoundError(_NO_SUCH_FILE)


def receive_figure(database: Database, slug: str, name: str, pdf: IO[bytes], author_id: int) -> int:
    """The operation is named as the picture will be."""
    _read_pdf(name, pdf)
    picture = f"{PurePosixPath(editing.safe_name(name, is_empty=False)).stem}.png"
    with database.read() as db:
        versions.current(db, slug)
    holder = operations.new_holder()
    request = _Figure(pdf=files.put_stream(database, pdf, holder))
    with database.write() as db:
        version = versions.current(db, slug)
        return operations.start(db, Kind.FIGURE, author_id, version, request, name=picture, holder=holder).id


def draw_figure(work: Work) -> None:
    name = work.operation.name
    with work.database.read() as db:
        pdf = files.read(db, _Figure.model_validate(work.operation.request).pdf)
    work.progress(say("Drawing the figure"), 0, 1)
    original = f"{PurePosixPath(name).stem}.pdf"
    figure = figures.draw(work.engine, pdf, original)
    if figure.pages > 1:
        raise RefusalError(
            say(
                "{name} has several pages, and a figure has one. Upload it as a PDF statement or as a file to"
                " download.",
                name=original,
            )
        )
    picture = work.store(figure.png)
    with work.revising(say("The file {name} was added.", name=name), keeps=picture) as draft:
        draft.pictures[name] = picture


def _read_pdf(name: str, pdf: IO[bytes]) -> bytes:
    content = pdf.read(figures.LARGEST_PDF + 1)
    if not figures.is_pdf(content):
        raise RefusalError(say("{name} is not a PDF file.", name=display_name(name)))
    if len(content) > figures.LARGEST_PDF:
        raise TooLargeError(say("What you sent is larger than {most} MiB.", most=MOST_PDF_MIB))
    return content
