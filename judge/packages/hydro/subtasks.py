"""Hydro's subtasks: listed in config.yaml, or found by the names of the files."""

import dataclasses
import math
import posixpath
import re
from collections.abc import Callable, Collection, Sequence
from fractions import Fraction

from checkers.messages import say
from judge.errors import InputError
from judge.packages.kattis.package import Package, unsupported
from judge.packages.kattis.settings import Settings, Value
from judge.packages.listings import one_or_more, sections
from judge.packages.pairs import find_pairs
from judge.packages.weights import by_equal_points, with_own_names
from judge.problem import Group, Test

_RULES = {"min": "all", "max": "best", "sum": "each"}
_LIMITS = ("time", "memory")
_MOST_POINTS = 1_000_000
# The number before the last is the subtask, as in a2-3.in.
_IN_SUBTASK = re.compile(r"(?:.*\D)?(\d{1,9})[-_]\d+")
_TIME = re.compile(r"(\d{1,9}(?:\.\d{0,9})?)([mu]?)(s?)", re.I)
_MEMORY = re.compile(r"(\d{1,9}(?:\.\d{0,9})?)(?:([kmg])b?)?", re.I)


def seconds(settings: Settings) -> float | None:
    """A whole number without a unit is in milliseconds."""
    if not (written := settings.text("time")):
        return None
    found = _TIME.fullmatch(written)
    unit = 1e-3 if written.isdigit() else {"": 1, "m": 1e-3, "u": 1e-6}[found[2].lower()] if found else 0
    if not found or not 0.001 <= (value := round(float(found[1]) * unit, 6)) <= 600:
        raise settings.wrong("time", say("a time of up to 600 s, such as 1s or 500ms"))
    return value


def mebibytes(settings: Settings) -> int | None:
    if not (written := settings.text("memory")):
        return None
    found = _MEMORY.fullmatch(written)
    value = (
        math.ceil(float(found[1]) * {"k": 1 / 1024, "g": 1024}.get((found[2] or "").lower(), 1))
        if found
        else 0
    )
    if not 1 <= value <= 65536:
        raise settings.wrong("memory", say("a size of up to 64g, such as 256m"))
    return value


def read_subtasks(package: Package, config: Settings, programs: Collection[str]) -> list[Settings]:
    """Each with its cases, in the order of their ids."""
    subtasks = sections(config, "subtasks")
    if config.values.get("cases"):
        if subtasks or "score" in config:
            package.note(
                say(
                    "{name}: with “cases”, Hydro ignores “subtasks” and “score”, and so does Sudija.",
                    name=config.file,
                )
            )
        subtasks = [Settings(config.file, {"type": "sum", "cases": config.values["cases"]})]
    for subtask in subtasks:
        subtask.allow(("id", "score", "type", "if", "cases", *_LIMITS))
    if not any(subtask.values.get("cases") for subtask in subtasks):
        subtasks = _by_names(package, config, subtasks, programs)
    return _in_order(subtasks)


def _in_order(entries: list[Settings]) -> list[Settings]:
    return (
        sorted(entries, key=lambda each: each.number("id", 0))
        if all("id" in each for each in entries)
        else entries
    )


def _by_names(
    package: Package, config: Settings, listed: Sequence[Settings], programs: Collection[str]
) -> list[Settings]:
    folder = posixpath.dirname(config.file)
    members = [
        each
        for each in (package.under(folder) if folder else package.files).values()
        if posixpath.basename(each.name) not in programs
    ]
    found: dict[str, dict[str, Value]] = {each.text("id"): dict(each.values) for each in listed}
    cases: dict[str, list[Value]] = {}
    for pair in find_pairs(members, folder or config.file)[0]:
        if not re.search(r"\d", pair.name):
            package.note(say("{name} is not named like a test, and is left out.", name=pair.input.name))
            continue
        if not pair.answer and config.text("type") not in ("interactive", "communication"):
            raise InputError(say("{name} has no answer file beside it.", name=pair.input.name))
        grouped = _IN_SUBTASK.fullmatch(pair.name)
        number = str(int(grouped[1])) if grouped else "1"
        found.setdefault(number, {"id": number, "type": "min" if grouped else "sum"})
        names = {"input": pair.input, "output": pair.answer}
        cases.setdefault(number, []).append(
            {key: posixpath.relpath(each.name, folder or ".") for key, each in names.items() if each}
        )
    return [
        Settings(config.file, each | {"cases": cases.get(number)}, "subtasks.")
        for number, each in found.items()
    ]


def _shares(total: Fraction, entries: Sequence[Settings]) -> list[Fraction]:
    """Those without a score share what is left in whole points, and the last ones get the larger shares."""
    stated = [each.number("score", 0, 0, _MOST_POINTS) for each in entries]
    count = stated.count(Fraction())
    left = max(total - sum(stated), Fraction())
    whole = [Fraction((left + at) // count) for at in range(count)]
    shares = iter(whole if left.denominator == 1 else [left / max(count, 1)] * count)
    return [score or next(shares) for score in stated]


def read_groups(
    subtasks: Sequence[Settings], test_of: Callable[[Settings, int, Fraction], Test]
) -> tuple[Group, ...]:
    """`test_of` gets a case, its number in the subtask, and its worth."""
    groups: list[Group] = []
    parts: dict[str, list[str]] = {}
    for place, (subtask, points) in enumerate(
        zip(subtasks, _shares(Fraction(100), subtasks), strict=True), 1
    ):
        name, rule = subtask.text("id", str(place)), _RULES[subtask.choice("type", _RULES, "min")]
        cases = _in_order(sections(subtask, "cases"))
        if not cases or name in parts:
            raise subtask.wrong("cases", say("a list of tests, in a subtask with an id of its own"))
        worths = (
            _shares(points, cases)
            if rule == "each"
            else [each.number("score", 0, 0, _MOST_POINTS) or points for each in cases]
        )
        tests = []
        for number, (case, worth) in enumerate(zip(cases, worths, strict=True), 1):
            case.allow(("id", "input", "output", "score", *_LIMITS))
            test = test_of(case, number, worth)
            tests.append(
                dataclasses.replace(
                    test,
                    time_limit=seconds(case) or seconds(subtask),
                    memory_limit=mebibytes(case) or mebibytes(subtask),
                )
            )

        if len(set(worths)) == 1:
            own = [
                Group(
                    name,
                    {"each": sum(worths, Fraction()), "all": min(points, worths[0])}.get(rule, worths[0]),
                    tuple(tests),
                    rule,
                )
            ]
        elif rule == "each":
            runs = by_equal_points(list(zip(tests, worths, strict=True)))
            own = [
                dataclasses.replace(each, name=f"{name}, {each.name}" if len(subtasks) > 1 else each.name)
                for each in runs
            ]
        else:
            raise unsupported(subtask.file, say("giving different points to the cases of one batch"))
        if not set(wanted := one_or_more(subtask, "if")) <= parts.keys():
            raise subtask.wrong("if", say("a list of the numbers of earlier groups"))
        requires = tuple(part for number in wanted for part in parts[number])
        groups += [dataclasses.replace(each, requires=requires) for each in own]
        parts[name] = [each.name for each in own]
    return with_own_names(groups)
