"""The statement's tab. Its text stays as it was typed while files are uploaded and removed."""

from dataclasses import dataclass
from typing import Any

from fastapi import Response
from starlette.datastructures import FormData, UploadFile

from app.authoring import tabs
from app.ground.refusals import ConflictError, RefusalError
from app.problems import editing, public_uploads, versions, views
from app.problems.editing import ProblemChange
from app.web import forms
from app.web.guard import Accepted
from app.web.visit import Visit
from checkers.messages import say
from judge.engine.cache import digest
from judge.errors import InputError

_REMOVERS = {
    "remove": editing.remove_file,
    "remove_pdf": public_uploads.remove_pdf_statement,
    "remove_attachment": public_uploads.remove_attachment,
}


@dataclass(frozen=True)
class Draft:
    """`seen` is the fingerprint of the stored text that it started from."""

    language: str
    title: str
    text: str
    seen: str = ""


def stored(visit: Visit, slug: str, language: str = "") -> Draft:
    with visit.database.read() as db:
        manifest = versions.manifest_of(versions.current(db, slug))
    language = language or next(iter(manifest.statements), visit.locale.language)
    text = manifest.statements.get(language, "")
    return Draft(
        language,
        manifest.title.get(language) or visit.locale.choose(manifest.title),
        text,
        _fingerprint(text),
    )


def page(visit: Visit, slug: str, draft: Draft, error: InputError | None = None, **values: Any) -> Response:
    present = stored(visit, slug, draft.language)
    return tabs.page(
        visit,
        slug,
        "statement",
        error,
        draft=draft,
        seen=draft.seen or present.seen,
        unsaved=_differ(draft, present),
        preview=views.statement_html(slug.lower(), draft.text),
        **values,
    )


def save(visit: Visit, slug: str, draft: Draft, form: FormData) -> Response:
    """Also takes the files that were chosen."""
    language = draft.language
    try:
        wanted = forms.parsed(
            ProblemChange, {"title": {language: draft.title}, "statements": {language: draft.text}}
        )
        with visit.database.write() as db:
            present = versions.manifest_of(versions.current(db, slug)).statements.get(language, "")
            if draft.seen != _fingerprint(present):
                raise ConflictError(
                    say(
                        "Someone changed this statement while you were writing. Save again to replace theirs."
                    )
                )
            editing.change(db, slug, wanted, visit.user.id)
        outcome = _upload(visit, slug, language, form)
    except InputError as error:
        return page(visit, slug, Draft(language, draft.title, draft.text), error)
    return tabs.onward(outcome, _address(slug, language))


def change_files(visit: Visit, slug: str, form: FormData) -> Response:
    present = stored(visit, slug, str(form.get("language", "")))
    draft = Draft(**{name: str(form.get(name, value)) for name, value in vars(present).items()})
    try:
        removed = [(remove, str(form[name])) for name, remove in _REMOVERS.items() if form.get(name)]
        if not (removed or any(_chosen(form, name) for name in ("file", "pdf", "attachment"))):
            raise RefusalError(say("Choose a file first."))
        with visit.database.write() as db:
            for remove, name in removed:
                remove(db, slug, name, visit.user.id)
        outcome = _upload(visit, slug, draft.language, form)
    except InputError as error:
        return page(visit, slug, draft, error)
    if _differ(draft, present):
        return page(visit, slug, draft, **tabs.news_of(visit, outcome))
    return tabs.onward(outcome, _address(slug, draft.language))


def _upload(visit: Visit, slug: str, language: str, form: FormData) -> Accepted | None:
    """Returns the drawing of a figure, if one was begun."""
    database, author_id, started = visit.database, visit.user.id, None
    for file in _chosen(form, "file"):
        name, content = file.filename or "", file.file.read((editing.MOST_FILE_MIB << 20) + 1)
        if name.lower().endswith(".pdf") or content.startswith(b"%PDF-"):
            file.file.seek(0)
            started = Accepted(id=public_uploads.receive_figure(database, slug, name, file.file, author_id))
        else:
            with database.write() as db:
                editing.add_file(db, slug, name, content, author_id)
    for file in _chosen(form, "pdf"):
        with database.write() as db:
            public_uploads.add_pdf_statement(db, slug, language, file.filename or "", file.file, author_id)
    if attached := [(file.filename or "", file.file) for file in _chosen(form, "attachment")]:
        public_uploads.add_attachments(database, slug, attached, author_id)
    return started


def _chosen(form: FormData, name: str) -> list[UploadFile]:
    return [each for each in form.getlist(name) if isinstance(each, UploadFile) and each.filename]


def _differ(draft: Draft, present: Draft) -> bool:
    return (draft.title, draft.text.splitlines()) != (present.title, present.text.splitlines())


def _address(slug: str, language: str) -> str:
    return f"/problems/{slug}/statement?language={language}&done=version"


def _fingerprint(text: str) -> str:
    return digest(text)[:16]
