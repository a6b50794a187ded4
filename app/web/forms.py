"""Reads what a browser's form has sent."""

import io
from collections.abc import Mapping
from typing import IO, Annotated, Any, TypeVar

from fastapi import Depends, Form, Request, UploadFile
from pydantic import BaseModel, ValidationError
from starlette.datastructures import FormData

from app.refusals import RefusalError
from checkers.messages import say

Model = TypeVar("Model", bound=BaseModel)


async def _whole_form(request: Request) -> FormData:
    return await request.form()


Text = Annotated[str, Form()]
Flag = Annotated[bool, Form()]
WholeForm = Annotated[FormData, Depends(_whole_form)]


def parsed(model: type[Model], values: Mapping[str, Any]) -> Model:
    """As a refusal that the form's own page can show, with what was typed still in it."""
    try:
        return model.model_validate(values)
    except ValidationError as invalid:
        faults = (
            say("{name}: {reason}", name=" ".join(map(str, fault["loc"])), reason=fault["msg"])
            for fault in invalid.errors()
        )
        raise RefusalError(*faults) from None


def chosen(file: UploadFile | None) -> UploadFile:
    if file and file.filename:
        return file
    raise RefusalError(say("Choose a file first."))


def file_or_text(file: UploadFile | None, text: str) -> IO[bytes] | None:
    if file and file.filename:
        return file.file
    return io.BytesIO(text.encode(errors="replace")) if text.strip() else None
