"""Runs in the sandbox, and calls the `check` function of a checker written for DMOJ.

Its arguments are INPUT OUTPUT ANSWER OPTIONS POINTS POSITION BATCH, and it answers as COCI's checkers do.
It stands in for the few modules of DMOJ that such functions import.
"""

import functools
import importlib
import io
import json
import sys
import traceback
import types
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from checkers import dmoj
from checkers.contract import ACCEPTED, Case

_ACCEPTED, _REJECTED, _FAILED, _PARTIAL = 0, 1, 3, 7


@dataclass
class CheckerResult:
    passed: bool
    points: float
    feedback: str | None = None
    extended_feedback: str | None = None


def utf8bytes(text: str | bytes | None) -> bytes | None:
    return text.encode() if isinstance(text, str) else text


def utf8text(text: str | bytes | None, errors: str = "strict") -> str | None:
    return text.decode(errors=errors) if isinstance(text, bytes) else text


def _compare(name: str, /, *outputs: bytes, **options: Any) -> bool:
    outputs += tuple(options[key] for key in ("process_output", "judge_output") if key in options)
    output, answer = (io.BytesIO(utf8bytes(each) or b"") for each in outputs[:2])
    words = [f"{key}={value}".lower() for key, value in options.items() if isinstance(value, str | int)]
    return dmoj.check(Case(io.BytesIO(), output, answer, arguments=(name, *words))) is ACCEPTED


def _lines(text: bytes) -> list[bytes]:
    return list(filter(None, text.splitlines()))


def _linecount(output: bytes, answer: bytes, point_value: float, **_: Any) -> CheckerResult | bool:
    got, wanted = _lines(output), _lines(answer)
    if len(got) > len(wanted) or not wanted:
        return not got
    right = sum(first.strip() == second.strip() for first, second in zip(got, wanted, strict=False))
    return CheckerResult(right == len(wanted), point_value * right / len(wanted))


def _linematches(output: bytes, answer: bytes, point_value: float, **options: Any) -> CheckerResult | bool:
    got, wanted, weights = _lines(output), _lines(answer), options.get("point_distribution", [1])
    if len(weights) != len(wanted):
        raise ValueError("point_distribution must have a number for each line of the answer")
    if options.get("filler_lines_required", True) and len(got) != len(wanted):
        return False
    earned = sum(
        weight for first, second, weight in zip(got, wanted, weights, strict=False) if first == second
    )
    return CheckerResult(earned > 0, point_value * earned / sum(weights))


def _offer(name: str, **contents: object) -> None:
    module = sys.modules[name] = types.ModuleType(name)
    vars(module).update(contents, __path__=[])
    parent, _, own = name.rpartition(".")
    if parent:
        setattr(sys.modules[parent], own, module)


def _stand_in_for_dmoj() -> None:
    for package in ("dmoj", "dmoj.utils", "dmoj.checkers"):
        _offer(package)
    _offer("dmoj.result", CheckerResult=CheckerResult, Result=object)
    _offer("dmoj.error", InternalError=RuntimeError)
    _offer("dmoj.utils.unicode", utf8bytes=utf8bytes, utf8text=utf8text)
    for name in dmoj.COMPARISONS:
        _offer(f"dmoj.checkers.{name}", check=functools.partial(_compare, name))
    for alias, (name, options) in dmoj.ALIASES.items():
        _offer(f"dmoj.checkers.{alias}", check=functools.partial(_compare, name, **options))
    _offer("dmoj.checkers.linecount", check=_linecount)
    _offer("dmoj.checkers.linematches", check=_linematches)


def _ruling(arguments: list[str]) -> int:
    given, output, answer = (Path(name).read_bytes() for name in arguments[:3])
    # A run on an input that is not a test has no settings of its own.
    options, points, position, batch = arguments[3:] or ("{}", "1", "0", "0")
    worth = Fraction(points)
    source = Path("submission")
    _stand_in_for_dmoj()
    try:
        result = importlib.import_module("_checker").check(
            output,
            answer,
            judge_input=given,
            submission_source=source.read_bytes() if source.exists() else b"",
            point_value=int(worth) if worth.denominator == 1 else float(worth),
            case_position=int(position),
            batch=int(batch),
            binary_data=False,
            # The import has made sure that these are not read.
            **dict.fromkeys(("case", "result", "execution_time", "submission_language", "problem_id")),
            **json.loads(options),
        )
    except UnicodeDecodeError:
        return _REJECTED
    if not isinstance(result, CheckerResult):
        return _ACCEPTED if result else _REJECTED
    share = (Fraction(result.points) / worth).limit_denominator(10**9) if worth else Fraction(result.passed)
    print(result.feedback or "", file=sys.stderr)
    if share in (0, 1):
        return _ACCEPTED if share and result.passed else _REJECTED
    print(f"partial {share.numerator}/{share.denominator}", file=sys.stderr)
    return _PARTIAL


if __name__ == "__main__":
    try:
        sys.exit(_ruling(sys.argv[1:] or ["input", "output", "answer"]))
    except Exception as error:
        # Python's own exit code would pass for a wrong answer.
        print(*traceback.format_exception_only(error), file=sys.stderr)
        sys.exit(_FAILED)
