"""The form of a problem's settings: what it shows, and the change that it asks for."""

from typing import Any

from starlette.datastructures import FormData

from app.problems import task_kinds
from app.problems.editing import ProblemChange
from app.problems.staff_views import ProblemSettings
from app.web import forms

_SETTINGS = (
    *("time_limit", "memory_limit", "output_limit", "input_file", "output_file"),
    *("checker", "protocol", "full_score", "strict", "public", "kind", *task_kinds.OPTIONS),
)
_CHECK_BOXES = ("takes_outputs", "always_numbered")
_GROUP_FIELDS = ("name", "points", "scoring", "validator_arguments", "description", "threshold")


def shown(problem: ProblemSettings) -> dict[str, Any]:
    values: dict[str, Any] = {name: _text(getattr(problem, name)) for name in _SETTINGS}
    values["groups"] = [
        dict(group) | {"threshold": _text(group.threshold or "")}
        for group in problem.groups
        if not group.samples
    ]
    return values | {
        "checker": "" if problem.own_checker else problem.checker,
        "full_score": _text(problem.full_score or ""),
    }


def typed(form: FormData, language: str) -> dict[str, Any]:
    """In the same shape as what is `shown`."""
    values: dict[str, Any] = {name: form[name] for name in _SETTINGS if name in form}
    if "kind" in form:
        values = dict.fromkeys(_CHECK_BOXES, "false") | values
    if "name" in form:
        names = [name for name in _GROUP_FIELDS if name in form]
        rows = (dict(zip(names, row, strict=True)) for row in zip(*map(form.getlist, names), strict=False))
        values["groups"] = [
            row | {"description": {language: row["description"]} if "description" in row else {}}
            for row in rows
            if str(row["name"]).strip()
        ]
    return values


def change(values: dict[str, Any], problem: ProblemSettings) -> ProblemChange:
    """Only what differs, since a package may have set what the form could not."""
    before, kind = shown(problem), values.get("kind", problem.kind)
    wanted = {
        name: value
        for name, value in values.items()
        if value != before[name] and task_kinds.OPTIONS.get(name, kind) == kind
    }
    if wanted.get("checker") == "":
        del wanted["checker"]
    if "groups" in wanted:
        wanted["groups"] = [_empty_as_zero(row, "threshold") for row in wanted["groups"]]
    return forms.parsed(ProblemChange, _empty_as_zero(wanted, "full_score"))


def _empty_as_zero(values: dict[str, Any], name: str) -> dict[str, Any]:
    return values | {name: 0} if values.get(name) == "" else values


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)
