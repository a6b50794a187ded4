"""The line at which a program goes wrong, as a report keeps it and as a reader gets it."""

from typing import Any, Self

from pydantic import BaseModel

from app.ground.locales import Locale
from checkers.messages import Message
from judge.explaining.diagnosing import Fault


class FaultView(BaseModel):
    """What a run with checks found. `code` is that `line` of the submitted `file`."""

    file: str
    line: int
    code: str
    message: str


class StoredFault(BaseModel):
    file: str
    line: int
    code: str
    message: dict[str, Any]

    @classmethod
    def of(cls, fault: Fault) -> Self:
        return cls(file=fault.file, line=fault.line, code=fault.code, message=fault.message.to_json())

    def view(self, locale: Locale) -> FaultView:
        return FaultView(**{**dict(self), "message": locale.say(Message.from_json(self.message))})
