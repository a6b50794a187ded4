from http import HTTPStatus

from fastapi import Response, UploadFile
from pydantic import BaseModel, ConfigDict

from app.accounts.permissions import Permission
from app.problems import organizer_pages, pages, uploads, versions, views
from app.problems.uploads import UploadView
from app.problems.views import ProblemSummary, ProblemView, TestsView
from app.submissions import rejudging
from app.submissions.api import Accepted
from app.web.guard import api_router, needs
from app.web.visit import CurrentVisit, Id

router = api_router("problems")


class ProblemChange(BaseModel):
    model_config = ConfigDict(extra="forbid")
    strict: bool


class Placement(BaseModel):
    """Where uploaded tests go: by default, the last group. With `points`, `group` names a new one."""

    model_config = ConfigDict(extra="forbid")
    group: str | None = None
    points: int | None = None


class Rejudge(BaseModel):
    queued: int


@router.get("/problems")
@needs(Permission.TAKE_PART)
def list_problems(visit: CurrentVisit) -> list[ProblemSummary]:
    with visit.database.read() as db:
        return views.summaries(db, visit.user, visit.locale)


@router.get("/problems/{slug}")
@needs(Permission.TAKE_PART)
def get_problem(visit: CurrentVisit, slug: str) -> ProblemView:
    """In the language of Accept-Language."""
    return pages.problem_view(visit, slug)


@router.patch("/problems/{slug}")
@needs(Permission.MANAGE_PROBLEMS)
def change_problem(visit: CurrentVisit, slug: str, body: ProblemChange) -> ProblemView:
    """Makes a new version."""
    with visit.database.write() as db:
        versions.set_strict(db, slug, body.strict, visit.user.id)
    return pages.problem_view(visit, slug)


@router.get("/problems/{slug}/tests")
@needs(Permission.SEE_SECRET_TESTS)
def list_tests(visit: CurrentVisit, slug: str) -> TestsView:
    with visit.database.read() as db:
        return views.tests_of(db, slug, visit.locale)


@router.get("/problems/{slug}/tests/{file_name}", response_class=Response)
@needs(Permission.SEE_SECRET_TESTS)
def download_test(visit: CurrentVisit, slug: str, file_name: str) -> Response:
    """`file_name` is the test's name with .in or .out."""
    return organizer_pages.download_test(visit, slug, file_name)


@router.post("/problems/{slug}/uploads", status_code=HTTPStatus.ACCEPTED)
@needs(Permission.MANAGE_PROBLEMS, takes_archive=True)
def upload_tests(visit: CurrentVisit, slug: str, file: UploadFile) -> Accepted:
    """A zip of N.in files, with or without N.out. Nothing changes until the upload is applied."""
    return Accepted(id=uploads.receive(visit.database, slug, file.filename or "", file.file, visit.user.id))


@router.get("/uploads/{upload_id}")
@needs(Permission.MANAGE_PROBLEMS)
def get_upload(visit: CurrentVisit, upload_id: Id) -> UploadView:
    with visit.database.read() as db:
        return uploads.view(db, upload_id, visit.locale)


@router.post("/uploads/{upload_id}/apply")
@needs(Permission.MANAGE_PROBLEMS)
def apply_upload(visit: CurrentVisit, upload_id: Id, body: Placement | None = None) -> UploadView:
    placement = body or Placement()
    with visit.database.write() as db:
        uploads.apply(db, upload_id, visit.user.id, placement.group, placement.points)
        return uploads.view(db, upload_id, visit.locale)


@router.delete("/uploads/{upload_id}", status_code=HTTPStatus.NO_CONTENT)
@needs(Permission.MANAGE_PROBLEMS)
def discard_upload(visit: CurrentVisit, upload_id: Id) -> None:
    with visit.database.write() as db:
        uploads.discard(db, upload_id)


@router.post("/problems/{slug}/rejudge", status_code=HTTPStatus.ACCEPTED)
@needs(Permission.MANAGE_PROBLEMS)
def rejudge(visit: CurrentVisit, slug: str) -> Rejudge:
    """Queues the submissions that were judged on an older version, or that ended as JE."""
    with visit.database.write() as db:
        return Rejudge(queued=rejudging.rejudge(db, slug))
