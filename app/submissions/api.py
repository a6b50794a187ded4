from http import HTTPStatus
from typing import Annotated

from fastapi import Form, Header, Query, Response, UploadFile

from app.accounts.permissions import Permission
from app.operations import operations
from app.operations.models import Kind
from app.paging import Page
from app.submissions import pages, runs, submitting, views
from app.submissions.runs import RunView
from app.submissions.views import Filters, SubmissionSummary, SubmissionView
from app.web.guard import Accepted, api_router, needs
from app.web.visit import CurrentVisit, Id, OptionalId

router = api_router("submissions")


@router.post("/submissions", status_code=HTTPStatus.ACCEPTED)
@needs(Permission.TAKE_PART)
def submit(
    visit: CurrentVisit,
    problem: Annotated[str, Form()],
    file: UploadFile,
    language: Annotated[str, Form(description="Default: from the file's name.")] = "",
    contest: Annotated[str, Form(description="Default: a running contest that has the problem.")] = "",
    idempotency_key: Annotated[str, Header(max_length=200, description="Makes a retry safe.")] = "",
) -> Accepted:
    """The submission is on the disk before the answer is sent. Outside a contest's time, it is practice."""
    name, content = file.filename or "", file.file.read()
    return Accepted(
        id=submitting.submit(
            visit.service, visit.user, problem, name, content, language, contest, idempotency_key
        )
    )


@router.get("/submissions")
@needs(Permission.TAKE_PART)
def list_submissions(visit: CurrentVisit, filters: Annotated[Filters, Query()]) -> Page[SubmissionSummary]:
    """Newest first. A contestant gets only their own."""
    with visit.database.read() as db:
        return views.search(db, visit.user, filters)


@router.get("/submissions/{submission_id}")
@needs(Permission.TAKE_PART)
def get_submission(visit: CurrentVisit, submission_id: Id, judgement: OptionalId = None) -> SubmissionView:
    """For a secret test, a contestant's `message` names only the kind of mistake."""
    with visit.database.read() as db:
        return views.details(db, submission_id, visit.user, visit.locale, judgement)


@router.get("/submissions/{submission_id}/source", response_class=Response)
@needs(Permission.TAKE_PART)
def download_source(visit: CurrentVisit, submission_id: Id) -> Response:
    return pages.download_source(visit, submission_id)


@router.post("/runs", status_code=HTTPStatus.ACCEPTED)
@needs(Permission.TAKE_PART)
def start_run(
    visit: CurrentVisit,
    problem: Annotated[str, Form()],
    file: UploadFile,
    language: Annotated[str, Form()] = "",
    own_input: Annotated[str | None, Form(alias="input", description="Default: the samples.")] = None,
) -> Accepted:
    """Tries a program without submitting it."""
    source = submitting.read_source(file.filename or "", file.file.read(), language)
    return Accepted(id=runs.start(visit.service, visit.user, problem, source, own_input))


@router.get("/runs/{run_id}")
@needs(Permission.TAKE_PART)
def get_run(visit: CurrentVisit, run_id: Id) -> RunView:
    with visit.database.read() as db:
        return runs.view(db, operations.readable_by(db, run_id, visit.user, Kind.RUN), visit.locale)
