"""Reads a submission in the API's own JSON, or in the form that DOMjudge's `submit` sends."""

import io
from collections.abc import AsyncIterator
from dataclasses import dataclass
from typing import Literal

from fastapi import Request
from fastapi.concurrency import run_in_threadpool
from pydantic import Base64Bytes, BaseModel, Field, ValidationError
from starlette.datastructures import FormData, UploadFile

from app.refusals import RefusalError
from app.submissions.receiving import Upload
from app.web import forms
from checkers.messages import say


@dataclass(frozen=True)
class Sent:
    problem: str
    language: str
    uploads: list[Upload]
    team_id: str | None = None


class _Archive(BaseModel):
    data: Base64Bytes
    mime: Literal["application/zip"] = "application/zip"


class _Submission(BaseModel):
    """A team may set neither the id nor the time."""

    problem_id: str
    language_id: str
    files: list[_Archive] = Field(min_length=1, max_length=1)
    team_id: str | None = None
    id: None = None
    time: None = None
    contest_time: None = None


class _Fields(BaseModel):
    problem: str
    language: str = ""


async def read(request: Request) -> AsyncIterator[Sent]:
    if request.headers.get("content-type", "").startswith("application/json"):
        yield await run_in_threadpool(_from_json, await request.body())
    else:
        async with request.form() as form:
            yield _from_form(form)


def _from_json(body: bytes) -> Sent:
    try:
        given = _Submission.model_validate_json(body)
    except ValidationError as invalid:
        faults = (fault | {"loc": ("body", *fault["loc"])} for fault in invalid.errors())
        raise RefusalError(*map(forms.explained, faults)) from None
    archive = ("files.zip", io.BytesIO(given.files[0].data))
    return Sent(given.problem_id, given.language_id, [archive], given.team_id)


def _from_form(form: FormData) -> Sent:
    given, code = forms.parsed(_Fields, dict(form)), form.getlist("code[]")
    files = [(each.filename or "", each.file) for each in code if isinstance(each, UploadFile)]
    if not files or len(files) < len(code):
        raise RefusalError(say("{name} must be an uploaded file, not text.", name="code[]"))
    return Sent(given.problem, given.language, [*files])
