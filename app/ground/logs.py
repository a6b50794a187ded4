"""The log, on standard error: warnings as text for a person, or everything as JSON lines for a program."""

import json
import logging
from datetime import UTC, datetime
from typing import Literal

from sqlalchemy.exc import StatementError


def configure(form: Literal["text", "json"]) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(JsonLines() if form == "json" else _Text("%(asctime)s %(name)s: %(message)s"))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    logging.getLogger("sudija").setLevel(logging.INFO if form == "json" else logging.WARNING)


def fields(event: str, **values: object) -> dict[str, object]:
    """For a logger's `extra`."""
    return {"fields": {"event": event, **values}}


class _Text(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        _hide_values(record)
        return super().format(record)


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        _hide_values(record)
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
            "event": "fault" if record.levelno >= logging.WARNING else "note",
            "message": record.getMessage().strip(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            line["traceback"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)


def _hide_values(record: logging.LogRecord) -> None:
    """A failed query shows its values, which may be a password's hash or a contestant's program."""
    waiting, seen = [record.exc_info[1] if record.exc_info else None], set()
    while waiting:
        if (error := waiting.pop()) is None or id(error) in seen:
            continue
        seen.add(id(error))
        if isinstance(error, StatementError):
            error.hide_parameters = True
        waiting += [error.__cause__, error.__context__, *getattr(error, "exceptions", ())]
