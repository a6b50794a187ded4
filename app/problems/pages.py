"""A contestant's pages: the problem list, a statement, and its form for submitting."""

import mimetypes
from typing import Annotated

from fastapi import Form, Response, UploadFile

from app.accounts.permissions import Permission
from app.contests import contests
from app.problems import views
from app.problems.views import ProblemView
from app.refusals import RefusalError
from app.submissions import submitting
from app.submissions import views as submission_views
from app.web import rendering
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
        held = contests.all_contests(db, visit.locale)
    return rendering.page(visit, "problems/list.html", problems=problems, contests=held)


@router.get("/problems/{slug}")
@needs(Permission.TAKE_PART)
def statement(visit: CurrentVisit, slug: str) -> Response:
    return _statement_page(visit, slug)


@router.get("/problems/{slug}/pictures/{name}")
@needs(Permission.TAKE_PART)
def picture(visit: CurrentVisit, slug: str, name: str) -> Response:
    with visit.database.read() as db:
        content = views.picture(db, slug, name)
    # An SVG opened by itself is a document, and could hold script.
    policy = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; sandbox"}
    return Response(content, headers=policy, media_type=mimetypes.guess_type(name)[0])


@router.post("/problems/{slug}/submissions")
@needs(Permission.TAKE_PART)
def submit(
    visit: CurrentVisit,
    slug: str,
    text: Annotated[str, Form()] = "",
    language: Annotated[str, Form()] = "",
    file: UploadFile | None = None,
) -> Response:
    try:
        name, content = _pasted_or_chosen(text, language, file)
        submission_id = submitting.submit(visit.service, visit.user, slug, name, content, language)
    except InputError as error:
        return _statement_page(visit, slug, error, text, language)
    return rendering.redirect(f"/submissions/{submission_id}")


def problem_view(visit: Visit, slug: str) -> ProblemView:
    with visit.database.read() as db:
        return views.details(
            db, slug, visit.user, visit.locale, submitting.offered_languages(visit.service, db)
        )


def _pasted_or_chosen(text: str, language: str, file: UploadFile | None) -> tuple[str, bytes]:
    if file and file.filename:
        if text.strip():
            raise RefusalError(say("Either paste your program or choose a file, not both."))
        return file.filename, file.file.read()
    if not text.strip():
        raise RefusalError(say("Paste your program, or choose its file."))
    if not language:
        raise RefusalError(say("Choose the language of the program that you pasted."))
    return find_language(language).source, text.encode()


def _statement_page(
    visit: Visit, slug: str, error: InputError | None = None, text: str = "", language: str = ""
) -> Response:
    problem = problem_view(visit, slug)
    own = submission_views.Filters(user=visit.user.username, problem=problem.slug)
    with visit.database.read() as db:
        recent = submission_views.search(db, visit.user, own).items[:_RECENT_SUBMISSIONS]
    return rendering.page(
        visit,
        "problems/statement.html",
        error,
        here=f"/problems/{problem.slug}",
        problem=problem,
        recent=recent,
        text=text,
        chosen_language=language,
        most_bytes=MOST_SOURCE_BYTES,
    )
