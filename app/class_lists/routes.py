from typing import Annotated
from urllib.parse import urlencode

from fastapi import Form, Response, UploadFile
from pydantic import BaseModel, ConfigDict, Field, Json, TypeAdapter

from app.accounts import users
from app.class_lists import importing, planning, reading, sheets, slips
from app.class_lists.importing import Order, Report
from app.class_lists.reading import ClassList, Person
from app.contests import api as contests_api
from app.ground.permissions import Permission
from app.web import forms, rendering
from app.web.forms import Flag, Text
from app.web.guard import api_router, needs, page_router
from app.web.visit import CurrentVisit, Visit
from judge.errors import InputError

api = api_router("accounts")
pages = page_router()

_PEOPLE = TypeAdapter(list[Person])


class NewPasswords(BaseModel):
    """For the contestants who have this school and this group. One of the two is enough."""

    model_config = ConfigDict(extra="forbid")
    school: str = ""
    group: str = ""
    preview: bool = False
    fingerprint: str = ""


class Confirmation(BaseModel):
    """The list travels with the preview's form, so the server keeps none of its passwords meanwhile."""

    people: Json[Annotated[list[Person], Field(max_length=reading.MOST_PEOPLE)]]
    fingerprint: str = Field(min_length=1)
    contest: str = ""
    reset: bool = False
    address: str = Field(default="", max_length=200)


@api.post("/class-lists")
@needs(Permission.MANAGE_USERS)
def import_class_list(
    visit: CurrentVisit,
    file: UploadFile,
    preview: Flag = False,
    contest: Text = "",
    reset: Flag = False,
    fingerprint: Text = "",
) -> Report:
    """CSV or xlsx. With `reset`, those who already have an account get new passwords too."""
    return _answer(visit, Order(reading.read(file.file), contest, reset), preview, fingerprint)


@api.post("/class-lists/passwords")
@needs(Permission.MANAGE_USERS)
def renew_passwords(visit: CurrentVisit, body: NewPasswords) -> Report:
    """Ends their sessions and tokens."""
    return _answer(visit, _renewal(visit, body.school, body.group), body.preview, body.fingerprint)


@pages.get("/admin/class-list")
@needs(Permission.MANAGE_USERS)
def class_list_form(visit: CurrentVisit, contest: str = "") -> Response:
    return _start_page(visit, contest)


@pages.post("/admin/class-list")
@needs(Permission.MANAGE_USERS)
def preview_list(
    visit: CurrentVisit, file: UploadFile | None = None, contest: Text = "", reset: Flag = False
) -> Response:
    try:
        return _preview_page(visit, Order(reading.read(forms.chosen(file).file), contest, reset))
    except InputError as error:
        return _start_page(visit, contest, error, reset)


@pages.post("/admin/class-list/passwords")
@needs(Permission.MANAGE_USERS)
def preview_passwords(visit: CurrentVisit, school: Text = "", group: Text = "") -> Response:
    try:
        return _preview_page(visit, _renewal(visit, school, group))
    except InputError as error:
        return _start_page(visit, "", error)


@pages.post("/admin/class-list/slips")
@needs(Permission.MANAGE_USERS)
def confirm(visit: CurrentVisit, sent: Annotated[Confirmation, Form()]) -> Response:
    order = Order(ClassList(sent.people), sent.contest, sent.reset)
    try:
        report = importing.carry_out(visit.database, order, visit.locale, visit.user.id, sent.fingerprint)
    except InputError as error:
        return _start_page(visit, sent.contest, error)
    logins = [each for each in report.users if each.password]
    return rendering.page(
        visit,
        "class_lists/slips.html",
        here="/admin/class-list",
        logins=logins,
        kept=len(report.users) - len(logins),
        contest=sent.contest,
        address=sent.address.strip() or _addresses(visit)[0],
        csv_link=slips.csv_link(logins, visit.locale),
    )


def _answer(visit: Visit, order: Order, preview: bool, fingerprint: str) -> Report:
    if preview:
        return importing.preview(visit.database, order, visit.locale)
    return importing.carry_out(visit.database, order, visit.locale, visit.user.id, fingerprint)


def _renewal(visit: Visit, school: str, group: str) -> Order:
    with visit.database.read() as db:
        return Order(ClassList(planning.members(db, *map(users.checked_name, (school, group)))), reset=True)


def _addresses(visit: Visit) -> list[str]:
    return slips.addresses(str(visit.request.base_url).rstrip("/"))


def _start_page(visit: Visit, contest: str, error: InputError | None = None, reset: bool = False) -> Response:
    with visit.database.read() as db:
        choices = users.schools_and_groups(db)
    return rendering.page(
        visit,
        "class_lists/start.html",
        error,
        here=f"/admin/class-list?{urlencode({'contest': contest})}",
        contests=[(each.slug, each.title) for each in contests_api.list_contests(visit)],
        contest=contest,
        reset=reset,
        choices=choices,
        most_mib=sheets.MOST_MIB,
    )


def _preview_page(visit: Visit, order: Order) -> Response:
    addresses = _addresses(visit)
    return rendering.page(
        visit,
        "class_lists/preview.html",
        here="/admin/class-list",
        order=order,
        report=importing.preview(visit.database, order, visit.locale),
        people=_PEOPLE.dump_json(order.class_list.people).decode(),
        addresses=addresses,
        only_local=slips.is_local(addresses[0]),
    )
