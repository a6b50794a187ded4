"""An organizer's pages: a problem's tests and versions, and uploads."""

from typing import Annotated

from fastapi import Form, Response, UploadFile
from fastapi.responses import StreamingResponse

from app.accounts.permissions import Permission
from app.problems import uploads, versions, views
from app.problems.models import UploadStatus
from app.problems.pages import problem_view
from app.problems.uploads import UploadView
from app.refusals import RefusalError
from app.storage import files
from app.submissions import rejudging
from app.web import live, rendering
from app.web.guard import needs, page_router
from app.web.visit import CurrentVisit, Id, Visit
from checkers.messages import say
from judge.errors import InputError

router = page_router()


@router.get("/problems/{slug}/tests")
@needs(Permission.MANAGE_PROBLEMS)
def test_list(visit: CurrentVisit, slug: str) -> Response:
    return _tests_page(visit, slug)


@router.get("/problems/{slug}/tests/{file_name}")
@needs(Permission.SEE_SECRET_TESTS)
def download_test(visit: CurrentVisit, slug: str, file_name: str) -> Response:
    with visit.database.read() as db:
        sha256 = views.test_file(db, slug, file_name)
    headers = rendering.attachment_headers(file_name)
    return StreamingResponse(files.chunks(visit.database, sha256), headers=headers, media_type="text/plain")


@router.post("/problems/{slug}/rule")
@needs(Permission.MANAGE_PROBLEMS)
def choose_rule(visit: CurrentVisit, slug: str, strict: Annotated[bool, Form()]) -> Response:
    with visit.database.write() as db:
        versions.set_strict(db, slug, strict, visit.user.id)
    return rendering.redirect(f"/problems/{slug}/tests?done=version")


@router.post("/problems/{slug}/rejudge")
@needs(Permission.MANAGE_PROBLEMS)
def rejudge(visit: CurrentVisit, slug: str) -> Response:
    with visit.database.write() as db:
        rejudging.rejudge(db, slug)
    return rendering.redirect(f"/problems/{slug}/tests?done=rejudge")


@router.post("/problems/{slug}/uploads")
@needs(Permission.MANAGE_PROBLEMS, takes_archive=True)
def upload(visit: CurrentVisit, slug: str, file: UploadFile | None = None) -> Response:
    if not file or not file.filename:
        return _tests_page(visit, slug, RefusalError(say("Choose a zip file first.")))
    upload_id = uploads.receive(visit.database, slug, file.filename, file.file, visit.user.id)
    return rendering.redirect(f"/uploads/{upload_id}")


@router.get("/uploads/{upload_id}")
@needs(Permission.MANAGE_PROBLEMS)
def upload_preview(visit: CurrentVisit, upload_id: Id) -> Response:
    return _upload_page(visit, upload_id)


@router.get("/uploads/{upload_id}/events")
@needs(Permission.MANAGE_PROBLEMS)
def upload_events(visit: CurrentVisit, upload_id: Id) -> Response:
    def render() -> tuple[str, bool]:
        found = _upload_view(visit, upload_id)
        html = rendering.fragment(
            visit, "problems/findings.html", upload=found, problem=problem_view(visit, found.problem)
        )
        return html, found.status is not UploadStatus.CHECKING

    return live.stream(lambda: _upload_view(visit, upload_id), render)


@router.post("/uploads/{upload_id}/apply")
@needs(Permission.MANAGE_PROBLEMS)
def apply_upload(
    visit: CurrentVisit,
    upload_id: Id,
    group: Annotated[str, Form()] = "",
    new_group: Annotated[str, Form()] = "",
    points: Annotated[int, Form()] = 0,
) -> Response:
    try:
        with visit.database.write() as db:
            uploads.apply(db, upload_id, visit.user.id, group or new_group.strip(), None if group else points)
    except InputError as error:
        return _upload_page(visit, upload_id, error)
    return rendering.redirect(f"/problems/{_upload_view(visit, upload_id).problem}/tests?done=version")


@router.post("/uploads/{upload_id}/discard")
@needs(Permission.MANAGE_PROBLEMS)
def discard_upload(visit: CurrentVisit, upload_id: Id) -> Response:
    with visit.database.write() as db:
        uploads.discard(db, upload_id)
    return rendering.redirect(f"/problems/{_upload_view(visit, upload_id).problem}/tests?done=discarded")


def _tests_page(visit: Visit, slug: str, error: InputError | None = None) -> Response:
    problem = problem_view(visit, slug)
    with visit.database.read() as db:
        stored, waiting = views.tests_of(db, slug, visit.locale), uploads.undecided(db, slug, visit.locale)
    here = f"/problems/{problem.slug}/tests"
    return rendering.page(
        visit, "problems/tests.html", error, here=here, problem=problem, stored=stored, waiting=waiting
    )


def _upload_view(visit: Visit, upload_id: int) -> UploadView:
    with visit.database.read() as db:
        return uploads.view(db, upload_id, visit.locale)


def _upload_page(visit: Visit, upload_id: int, error: InputError | None = None) -> Response:
    found = _upload_view(visit, upload_id)
    problem = problem_view(visit, found.problem)
    return rendering.page(
        visit, "problems/upload.html", error, here=f"/uploads/{upload_id}", upload=found, problem=problem
    )
