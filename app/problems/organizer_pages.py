"""An organizer's pages of a problem. Each form does what its twin in the API does."""

import functools
from collections.abc import Callable
from typing import Annotated, Any

from fastapi import Form, Response, UploadFile

from app.accounts.permissions import Permission
from app.explanations import auditing, cases
from app.operations import pages as operation_pages
from app.problems import api, editing, staff_views, uploads, verifying, versions, views
from app.problems.editing import ProblemChange
from app.problems.programs import Part
from app.refusals import ConflictError, RefusalError
from app.web import forms, rendering
from app.web.forms import Flag, Text, WholeForm
from app.web.guard import Accepted, needs, page_router
from app.web.visit import CurrentVisit, Id, Visit
from checkers.messages import say
from judge.engine.cache import digest
from judge.errors import InputError
from judge.verdicts import Verdict

router = page_router()
router.get("/problems/{slug}/tests/{file_name:path}")(api.download_test)
router.get("/problems/{slug}/programs/{part}/{name:path}")(api.download_program)
router.get("/problems/{slug}/package")(api.export_problem)

_SETTINGS = (
    "time_limit",
    "memory_limit",
    "input_file",
    "output_file",
    "checker",
    "protocol",
    "strict",
    "public",
)
_GROUP_FIELDS = ("name", "points", "scoring", "validator_arguments", "description")


@router.get("/admin/problems")
@needs(Permission.MANAGE_PROBLEMS)
def new_problem(visit: CurrentVisit) -> Response:
    return _new_page(visit)


@router.post("/admin/problems")
@needs(Permission.MANAGE_PROBLEMS)
def create(visit: CurrentVisit, title: Text = "", slug: Text = "") -> Response:
    try:
        made = api.create_problem(visit, api.NewProblem(title=title, slug=slug))
    except InputError as error:
        return _new_page(visit, error, title=title, slug=slug)
    return rendering.redirect(f"/problems/{made.slug}/statement")


@router.post("/imports")
@needs(Permission.MANAGE_PROBLEMS, takes_archive=True)
def import_package(visit: CurrentVisit, file: UploadFile | None = None, problem: Text = "") -> Response:
    return rendering.redirect(f"/operations/{api.import_problem(visit, forms.chosen(file), problem).id}")


@router.post("/imports/{import_id}/apply")
@needs(Permission.MANAGE_PROBLEMS)
def apply_import(visit: CurrentVisit, import_id: Id, slug: Text = "", public: Flag = False) -> Response:
    try:
        made = api.apply_import(visit, import_id, api.Publication(slug=slug, public=public))
    except InputError as error:
        return operation_pages.page_of(visit, import_id, error)
    return rendering.redirect(f"/problems/{made.problem}/verification?done=version")


@router.get("/problems/{slug}/settings")
@needs(Permission.MANAGE_PROBLEMS)
def settings(visit: CurrentVisit, slug: str) -> Response:
    return _tab(visit, slug, "settings")


@router.post("/problems/{slug}/settings")
@needs(Permission.MANAGE_PROBLEMS)
def change_settings(visit: CurrentVisit, slug: str, form: WholeForm) -> Response:
    values: dict[str, Any] = {name: form[name] for name in _SETTINGS if name in form}
    if values.get("checker") == "":
        del values["checker"]
    if "name" in form:
        rows = (
            dict(zip(_GROUP_FIELDS, row, strict=False))
            for row in zip(*map(form.getlist, _GROUP_FIELDS), strict=False)
        )
        language = visit.locale.language
        values["groups"] = [
            row | {"description": {language: row["description"]}} for row in rows if str(row["name"]).strip()
        ]
    try:
        wanted = forms.parsed(ProblemChange, values)
        with visit.database.write() as db:
            present = staff_views.settings(db, slug, visit.locale)
            forms.require_fresh(str(form.get("seen")), f"{present.version} {present.public}")
            # Only what differs, so that the version's note names it.
            same = {name for name in _SETTINGS if getattr(wanted, name) == getattr(present, name)}
            unchanged = dict.fromkeys(same - {"checker"} if present.own_checker else same)
            editing.change(db, slug, wanted.model_copy(update=unchanged), visit.user.id)
    except InputError as error:
        return _tab(
            visit, slug, "settings", error, typed={} if isinstance(error, forms.StaleError) else values
        )
    return rendering.redirect(f"/problems/{slug}/settings?done=version")


@router.post("/problems/{slug}/delete")
@needs(Permission.MANAGE_PROBLEMS)
def delete(visit: CurrentVisit, slug: str) -> Response:
    api.delete_problem(visit, slug)
    return rendering.redirect("/problems")


@router.post("/problems/{slug}/versions/{number}/restore")
@needs(Permission.MANAGE_PROBLEMS)
def restore(visit: CurrentVisit, slug: str, number: Id) -> Response:
    return _saved(visit, slug, "settings", lambda: api.restore_version(visit, slug, number))


@router.get("/problems/{slug}/statement")
@needs(Permission.MANAGE_PROBLEMS)
def statement(visit: CurrentVisit, slug: str, language: str = "") -> Response:
    problem = api.get_settings(visit, slug)
    language = language or next(iter(problem.statements), visit.locale.language)
    title = problem.title.get(language) or visit.locale.choose(problem.title)
    return _statement_tab(visit, slug, language, title, problem.statements.get(language, ""))


@router.post("/problems/{slug}/statement")
@needs(Permission.MANAGE_PROBLEMS)
def change_statement(
    visit: CurrentVisit,
    slug: str,
    language: Text = "en",
    title: Text = "",
    text: Text = "",
    preview: Flag = False,
    seen: Text = "",
) -> Response:
    if preview:
        return _statement_tab(visit, slug, language, title, text, seen=seen)
    try:
        wanted = forms.parsed(ProblemChange, {"title": {language: title}, "statements": {language: text}})
        with visit.database.write() as db:
            if seen != _fingerprint(versions.manifest_of(versions.current(db, slug)).statements, language):
                raise ConflictError(
                    say(
                        "Someone changed this statement while you were writing. Save again to replace theirs."
                    )
                )
            editing.change(db, slug, wanted, visit.user.id)
    except InputError as error:
        return _statement_tab(visit, slug, language, title, text, error)
    return rendering.redirect(f"/problems/{slug}/statement?language={language}&done=version")


@router.post("/problems/{slug}/files")
@needs(Permission.MANAGE_PROBLEMS, takes_archive=True)
def change_files(
    visit: CurrentVisit, slug: str, file: UploadFile | None = None, remove: Text = ""
) -> Response:
    if remove:
        api.remove_file(visit, slug, remove)
    else:
        api.add_file(visit, slug, forms.chosen(file))
    return rendering.redirect(f"/problems/{slug}/statement?done=version")


@router.get("/problems/{slug}/tests")
@needs(Permission.MANAGE_PROBLEMS)
def tests(visit: CurrentVisit, slug: str) -> Response:
    return _tab(visit, slug, "tests")


@router.post("/problems/{slug}/tests")
@needs(Permission.MANAGE_PROBLEMS, takes_archive=True)
def change_test(
    visit: CurrentVisit,
    slug: str,
    input_text: Text = "",
    answer_text: Text = "",
    input_file: UploadFile | None = None,
    answer_file: UploadFile | None = None,
    group: Text = "",
    replaces: Text = "",
    remove: Text = "",
) -> Response:
    def send() -> Accepted | None:
        if remove:
            return api.remove_test(visit, slug, remove)
        given, answer = (
            forms.file_or_text(input_file, input_text),
            forms.file_or_text(answer_file, answer_text),
        )
        if given is None:
            raise RefusalError(say("Type the test's input, or choose its file."))
        place = {"group": group, "replaces": replaces}
        return Accepted(id=uploads.receive_one(visit.database, slug, given, answer, visit.user.id, **place))

    return _saved(visit, slug, "tests", send, input_text=input_text, answer_text=answer_text)


@router.post("/problems/{slug}/uploads")
@needs(Permission.MANAGE_PROBLEMS, takes_archive=True)
def upload(visit: CurrentVisit, slug: str, file: UploadFile | None = None) -> Response:
    return _saved(visit, slug, "tests", lambda: api.upload_tests(visit, slug, forms.chosen(file)))


@router.post("/problems/{slug}/generate")
@needs(Permission.MANAGE_PROBLEMS)
def generate(visit: CurrentVisit, slug: str, script: Text = "") -> Response:
    start = functools.partial(api.generate_tests, visit, slug, api.Script(script=script))
    return _saved(visit, slug, "tests", start, script=script)


@router.post("/uploads/{upload_id}/apply")
@needs(Permission.MANAGE_PROBLEMS)
def apply_upload(
    visit: CurrentVisit,
    upload_id: Id,
    group: Text = "",
    new_group: Text = "",
    points: Annotated[int, Form()] = 0,
) -> Response:
    placement = api.Placement(group=group or new_group.strip(), points=None if group else points)
    try:
        applied = api.apply_upload(visit, upload_id, placement)
    except InputError as error:
        return operation_pages.page_of(visit, upload_id, error)
    return rendering.redirect(f"/problems/{applied.problem}/tests?done=version")


@router.get("/problems/{slug}/programs")
@needs(Permission.MANAGE_PROBLEMS)
def program_list(visit: CurrentVisit, slug: str) -> Response:
    return _tab(visit, slug, "programs")


@router.post("/problems/{slug}/programs")
@needs(Permission.MANAGE_PROBLEMS)
def change_programs(
    visit: CurrentVisit,
    slug: str,
    part: Annotated[Part, Form()],
    file: UploadFile | None = None,
    beside: list[UploadFile] | None = None,
    expected: Annotated[Verdict, Form()] = Verdict.AC,
    remove: Text = "",
) -> Response:
    def send() -> Accepted | None:
        if remove:
            return api.remove_program(visit, slug, part, remove)
        return api.upload_program(visit, slug, part, forms.chosen(file), beside, "", expected)

    return _saved(visit, slug, "programs", send)


@router.get("/problems/{slug}/verification")
@needs(Permission.MANAGE_PROBLEMS)
def verification(visit: CurrentVisit, slug: str) -> Response:
    with visit.database.read() as db:
        latest = verifying.latest(db, slug)
        found = verifying.view(db, latest, visit.locale) if latest else None
        audit = auditing.latest(db, slug)
        obstacle = cases.obstacle(versions.manifest_of(versions.current(db, slug)))
    return _tab(
        visit,
        slug,
        "verification",
        operation=found,
        audit_id=audit and audit.id,
        no_audit=visit.locale.say(obstacle),
    )


@router.post("/problems/{slug}/verification")
@needs(Permission.MANAGE_PROBLEMS)
def verify(visit: CurrentVisit, slug: str) -> Response:
    api.start_verification(visit, slug)
    return rendering.redirect(f"/problems/{slug}/verification")


def _saved(visit: Visit, slug: str, tab: str, action: Callable[[], object], **typed: str) -> Response:
    try:
        outcome = action()
    except InputError as error:
        return _tab(visit, slug, tab, error, **typed)
    if isinstance(outcome, Accepted):
        return rendering.redirect(f"/operations/{outcome.id}")
    return rendering.redirect(f"/problems/{slug}/{tab}?done=version")


def _tab(visit: Visit, slug: str, tab: str, error: InputError | None = None, **values: Any) -> Response:
    problem = api.get_settings(visit, slug)
    if tab == "tests":
        values["tests"] = api.list_tests(visit, slug).tests
    here = f"/problems/{problem.slug}/{tab}"
    return rendering.page(visit, f"problems/manage/{tab}.html", error, here=here, problem=problem, **values)


def _statement_tab(
    visit: Visit,
    slug: str,
    language: str,
    title: str,
    text: str,
    error: InputError | None = None,
    seen: str = "",
) -> Response:
    problem = api.get_settings(visit, slug)
    typed = {"language": language, "typed_title": title, "text": text}
    typed["seen"] = seen or _fingerprint(problem.statements, language)
    return _tab(visit, slug, "statement", error, preview=views.statement_html(problem.slug, text), **typed)


def _fingerprint(statements: dict[str, str], language: str) -> str:
    return digest(statements.get(language, ""))[:16]


def _new_page(visit: Visit, error: InputError | None = None, **typed: str) -> Response:
    with visit.database.read() as db:
        waiting = staff_views.undecided_imports(db, visit.locale)
    return rendering.page(visit, "problems/new.html", error, waiting=waiting, typed=typed)
