"""A submission as the API's specification has a team send it."""

from typing import Literal

from fastapi import Request
from fastapi.concurrency import run_in_threadpool
from pydantic import Base64Bytes, BaseModel, Field, ValidationError

from app.ground.refusals import RefusalError
from app.web import forms


class _Archive(BaseModel):
    data: Base64Bytes
    mime: Literal["application/zip"] = "application/zip"


class Sent(BaseModel):
    """A team may set neither the id nor the time."""

    problem_id: str
    language_id: str
    files: list[_Archive] = Field(min_length=1, max_length=1)
    team_id: str | None = None
    id: None = None
    time: None = None
    contest_time: None = None


async def read(request: Request) -> Sent | None:
    """None where the request is a form."""
    if not request.headers.get("content-type", "").startswith("application/json"):
        return None
    try:
        return await run_in_threadpool(Sent.model_validate_json, await request.body())
    except ValidationError as invalid:
        faults = (fault | {"loc": ("body", *fault["loc"])} for fault in invalid.errors())
        raise RefusalError(*map(forms.explained, faults)) from None
