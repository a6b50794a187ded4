"""`sudija explain`: a small input on which a solution fails."""

import dataclasses
from pathlib import Path
from typing import Any

from app.cli import terminal
from app.cli.judging import opened_with
from app.cli.terminal import Status
from checkers.messages import say
from judge import explaining
from judge.errors import InputError
from judge.explaining import Explanation
from judge.languages import Source
from judge.text import readable

_MOST_SHOWN_CHARACTERS = 20_000


def explain(
    problem_name: str, source_path: Path, language: str | None, strict: bool, as_json: bool
) -> Status:
    with opened_with(problem_name, source_path, language) as (engine, problem, progress, source):
        if not isinstance(source, Source):
            raise InputError(say("Only a program can be explained, and not output files."))
        found = explaining.explain(engine, dataclasses.replace(problem, strict=strict), source, progress)
    if as_json:
        terminal.print_json(_as_json(found))
    else:
        _show(found)
    return Status.REJECTED if found.case else Status.FINE


def _as_json(found: Explanation) -> dict[str, Any]:
    case = found.case
    texts = {
        name: getattr(case, name).decode(errors="replace") if case else None
        for name in ("input", "output", "expected", "errors")
    }
    return {
        "found": case is not None,
        "verdict": case.verdict if case else None,
        **texts,
        "message": str(found.message),
        "tried": found.effort.tried,
        "picture": found.picture,
    }


def _show(found: Explanation) -> None:
    if (case := found.case) is None:
        print(found.message)
        return
    print(f"{case.verdict} {case.verdict.label}. {readable(str(found.message).encode(), 2000)}")
    parts = {"Input": case.input, "Your output": case.output, "A right output": case.expected}
    for title, content in (parts | ({"Standard error": case.errors} if case.errors else {})).items():
        text = readable(content, _MOST_SHOWN_CHARACTERS).removesuffix("\n")
        print(f"\n{title}:\n{text or '(nothing)'}")
