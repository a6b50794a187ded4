"""`sudija explain`: a small input on which a solution fails."""

import dataclasses
import functools
import re
from pathlib import Path
from typing import Any

from app.cli import causes, submitted, terminal
from app.cli.judging import opened_with
from app.cli.terminal import Status
from checkers.messages import say
from judge import explaining
from judge.errors import InputError
from judge.explaining import NOT_VALIDATED, Explanation, NoReferenceError
from judge.explaining.differences import Spot
from judge.explaining.shapes.telling import in_words
from judge.languages import Source
from judge.text import readable

_MOST_SHOWN_CHARACTERS = 20_000


def explain(
    problem_name: str,
    source_path: Path,
    language: str | None,
    strict: bool,
    as_json: bool,
    reference_path: Path | None = None,
    keep_secret: bool = False,
    too_slow: bool = False,
) -> Status:
    if reference_path and not reference_path.is_dir():
        submitted.given_file(reference_path)
    with (
        opened_with(problem_name, source_path, language) as (engine, problem, progress, source),
        engine.cache.temporary() as folder,
    ):
        reference = submitted.read(problem, reference_path, None, folder)[0] if reference_path else None
        if not (isinstance(source, Source) and isinstance(reference, Source | None)):
            raise InputError(say("Only a program can be explained, and not output files."))
        problem = dataclasses.replace(problem, strict=strict)
        ask = functools.partial(explaining.explain, engine, problem, source, progress, reference=reference)
        try:
            found = ask(reveal_tests=not keep_secret, too_slow=too_slow)
            if not (found.case or found.growth):
                timed = ask(shape=found.shape, too_slow=True)
                found = dataclasses.replace(found, fault=timed.fault, growth=timed.growth)
        except NoReferenceError as error:
            raise InputError(*error.reasons, say("Give one with --reference FILE.")) from error
    if as_json:
        terminal.print_json(_as_json(found))
    else:
        _show(found)
        causes.show(found)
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
        "validated": found.validated,
        "note": str(NOT_VALIDATED) if case and not found.validated else None,
        "difference": found.difference and dataclasses.asdict(found.difference),
        "shape": found.shape and [str(sentence) for sentence in in_words(found.shape)],
        **causes.as_json(found),
    }


def _show(found: Explanation) -> None:
    if (case := found.case) is None:
        print(found.message)
        return
    print(f"{case.verdict} {case.verdict.label}. {readable(str(found.message).encode(), 2000)}")
    difference = found.difference
    _show_part("Input", case.input)
    _show_part("Your output", case.output, difference.output if difference else None)
    _show_part("A right output", case.expected, difference.expected if difference else None)
    if case.errors:
        _show_part("Standard error", case.errors)
    if not found.validated:
        print(f"\n{NOT_VALIDATED}")
    if found.shape and not found.validated:
        _show_part("The shape of the tests", "\n".join(map(str, in_words(found.shape))).encode())


def _show_part(title: str, content: bytes, spot: Spot | None = None) -> None:
    lines = (readable(content, _MOST_SHOWN_CHARACTERS).removesuffix("\n") or "(nothing)").split("\n")
    # An output of one word needs no pointer.
    if spot and content.strip() and (len(content.split()) > 1 or not spot.length) and spot.line <= len(lines):
        before = lines[spot.line - 1][: spot.column - 1]
        if len(before) == spot.column - 1:
            lines.insert(spot.line, re.sub(r"[^\t]", " ", before) + "^" * max(1, spot.length))
    print(f"\n{title}:", *lines, sep="\n")
