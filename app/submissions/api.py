from http import HTTPStatus
from typing import Annotated

from fastapi import Form, Query, Response, UploadFile
from pydantic import BaseModel

from app.accounts.permissions import Permission
from app.paging import Page
from app.submissions import pages, submitting, views
from app.submissions.views import Filters, SubmissionSummary, SubmissionView
from app.web.guard import api_router, needs
from app.web.visit import CurrentVisit, Id

router = api_router("submissions")


class Accepted(BaseModel):
    id: int


@router.post("/submissions", status_code=HTTPStatus.ACCEPTED)
@needs(Permission.TAKE_PART)
def submit(
    visit: CurrentVisit,
    problem: Annotated[str, Form()],
    file: UploadFile,
    language: Annotated[str, Form(description="Default: from the file's name.")] = "",
    contest: Annotated[str, Form(description="Default: the oldest contest that has the problem.")] = "",
) -> Accepted:
    """The submission is on the disk before the answer is sent."""
    name, content = file.filename or "", file.file.read()
    return Accepted(
        id=submitting.submit(visit.service, visit.user, problem, name, content, language, contest)
    )


@router.get("/submissions")
@needs(Permission.TAKE_PART)
def list_submissions(visit: CurrentVisit, filters: Annotated[Filters, Query()]) -> Page[SubmissionSummary]:
    """Newest first. A contestant gets only their own."""
    with visit.database.read() as db:
        return views.search(db, visit.user, filters)


@router.get("/submissions/{submission_id}")
@needs(Permission.TAKE_PART)
def get_submission(visit: CurrentVisit, submission_id: Id) -> SubmissionView:
    """For a secret test, a contestant's `message` names only the kind of mistake."""
    with visit.database.read() as db:
        return views.details(db, submission_id, visit.user, visit.locale)


@router.get("/submissions/{submission_id}/source", response_class=Response)
@needs(Permission.TAKE_PART)
def download_source(visit: CurrentVisit, submission_id: Id) -> Response:
    return pages.download_source(visit, submission_id)
