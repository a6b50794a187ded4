"""A contestant's pages: the problem list, a statement, and its form for running and submitting."""

import mimetypes
import secrets

from fastapi import Response, UploadFile
from sqlalchemy.orm import Session

from app.accounts.permissions import Permission
from app.contests import pages as contest_pages
from app.contests import seats
from app.contests import views as contest_views
from app.contests.seats import Seat
from app.problems import views
from app.problems.views import ProblemView
from app.refusals import RefusalError
from app.submissions import runs, submitting
from app.submissions import views as submission_views
from app.web import rendering
from app.web.forms import Text
from app.web.guard import needs, page_router
from app.web.visit import CurrentVisit, Visit
from checkers.messages import say
from judge.errors import InputError
from judge.languages import MOST_SOURCE_BYTES, find_language

router = page_router()

_RECENT_SUBMISSIONS = 5


@router.get("/problems")
@needs(Permission.TAKE_PART)
def problem_list(visit: CurrentVisit) -> Response:
    with visit.database.read() as db:
        problems = {each.slug: each for each in views.summaries(db, visit.user, visit.locale)}
        contests = contest_views.all_contests(db, visit.user, visit.locale)
    return rendering.page(visit, "problems/list.html", problems=problems, contests=contests)


@router.get("/problems/{slug}")
@needs(Permission.TAKE_PART)
def statement(visit: CurrentVisit, slug: str, contest: str = "") -> Response:
    return _statement_page(visit, slug, contest)


@router.get("/problems/{slug}/pictures/{name}")
@needs(Permission.TAKE_PART)
def picture(visit: CurrentVisit, slug: str, name: str) -> Response:
    with visit.database.read() as db:
        content = views.picture(db, slug, name, visit.user)
    # An SVG opened by itself is a document, and could hold script. So could a PDF, which is only downloaded.
    headers = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; sandbox"}
    kind = mimetypes.guess_type(name)[0] or ""
    if not kind.startswith("image/"):
        kind, headers = "application/octet-stream", rendering.attachment_headers(name)
    return Response(content, headers=headers, media_type=kind)


@router.post("/problems/{slug}/submissions")
@needs(Permission.TAKE_PART)
def submit(
    visit: CurrentVisit,
    slug: str,
    text: Text = "",
    language: Text = "",
    file: UploadFile | None = None,
    contest: Text = "",
    request_key: Text = "",
    run: Text = "",
    own_input: Text = "",
) -> Response:
    """With `run`, which is "samples" or "input", the program is only tried."""
    try:
        name, content = _pasted_or_chosen(text, language, file)
        if run:
            source, given = (
                submitting.read_source(name, content, language),
                own_input if run == "input" else None,
            )
            return rendering.redirect(
                f"/operations/{runs.start(visit.service, visit.user, slug, source, given, contest)}"
            )
        number = submitting.submit(
            visit.service, visit.user, slug, name, content, language, contest, request_key
        )
    except InputError as error:
        return _statement_page(visit, slug, contest, error, text=text, language=language, own_input=own_input)
    return rendering.redirect(f"/submissions/{number}")


def problem_view(
    db: Session, visit: Visit, slug: str, contest: str = ""
) -> tuple[ProblemView, Seat | None, str]:
    """With the seat in which a submission would count, and the contest to send it to.

    After the end, that contest makes it practice. A `contest` that would refuse it is passed over.
    """
    version = seats.visible_version(db, slug, visit.user)
    try:
        seat = seats.for_submission(db, version.problem, visit.user, contest)
    except InputError:
        seat, contest = seats.for_submission(db, version.problem, visit.user, None), ""
    # An old contest's link to a problem must not turn today's contest into practice.
    if (
        seat is None
        and (usual := seats.for_submission(db, version.problem, visit.user, None))
        and usual.ends_at
    ):
        seat = usual
    languages = submitting.offered_languages(visit.service, db, version, seat)
    view = views.details(db, version, visit.user, visit.locale, languages)
    return view, seat, seat.contest.slug if seat else contest


def _pasted_or_chosen(text: str, language: str, file: UploadFile | None) -> tuple[str, bytes]:
    if file and file.filename:
        if text.strip():
            raise RefusalError(say("Either paste your program or choose a file, not both."))
        return file.filename, file.file.read()
    if not text.strip():
        raise RefusalError(say("Paste your program, or choose its file."))
    if not language:
        raise RefusalError(say("Choose the language of the program that you pasted."))
    return find_language(language).source, text.encode(errors="replace")


def _statement_page(
    visit: Visit, slug: str, contest: str, error: InputError | None = None, **typed: str
) -> Response:
    with visit.database.read() as db:
        problem, seat, contest = problem_view(db, visit, slug, contest)
        bar = contest_pages.bar(db, visit, seat.contest.slug) if seat else None
        own = submission_views.Filters(user=visit.user.username, problem=problem.slug)
        recent = submission_views.search(db, visit.user, own, _RECENT_SUBMISSIONS).items
    return rendering.page(
        visit,
        "problems/statement.html",
        error,
        here=f"/problems/{problem.slug}",
        problem=problem,
        bar=bar,
        contest_slug=contest,
        recent=recent,
        typed=typed,
        request_key=secrets.token_hex(8),
        most_bytes=MOST_SOURCE_BYTES,
    )
