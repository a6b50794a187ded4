"""Reads a checked run's standard error, in which the program may have written anything."""

import posixpath
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from judge.explaining.diagnosing.listings import Listing, Place
from judge.languages.checks import Checks

# By the name that a file is compiled under: the file, and how many lines were put before it.
OwnFiles = Mapping[str, tuple[Listing, int]]

_FOLDER = re.compile(r"^(?:.*/(?:scratch|program)/)?(?:\./)*")
_LONGEST_LINE, _LONGEST_VALUE = 2000, 60
_MOST_FRAMES, _FRAMES_OF_A_RECURSION = 100, 3


@dataclass(frozen=True)
class Report:
    """`values` are what the cause's pattern has caught."""

    cause: str
    values: Mapping[str, str]
    place: Place


def read(errors: str, checks: Checks, own: OwnFiles) -> Report | None:
    """The first cause of the language's list that shows, at the innermost of the submission's own lines."""
    errors = "\n".join(line[:_LONGEST_LINE] for line in errors.split("\n"))
    for cause, pattern in checks.causes:
        if found := re.search(pattern, errors, re.M):
            places = list(_own_places(_trace_at(found, checks), checks, own))
            if cause == "recursion":
                # The stack may run out anywhere, so the line that comes again and again is the one to show.
                repeated = Counter(places).most_common(1)
                places = [place for place, times in repeated if times >= _FRAMES_OF_A_RECURSION]
            values = {name: x for name, x in found.groupdict().items() if x and len(x) <= _LONGEST_VALUE}
            return Report(cause, values, places[0]) if places else None
    return None


def _trace_at(cause: re.Match[str], checks: Checks) -> str:
    rest = cause.string[cause.start() :]
    first = re.search(checks.frame, rest, re.M)
    return re.split(checks.trace_end, rest[first.start() :], maxsplit=1)[0] if first else ""


def _own_places(trace: str, checks: Checks, own: OwnFiles) -> Iterator[Place]:
    # Some traces name a file without its folder.
    known = {**{posixpath.basename(name): file for name, file in own.items()}, **own}
    for frame in list(re.finditer(checks.frame, trace, re.M))[:_MOST_FRAMES]:
        if file := known.get(_FOLDER.sub("", frame["file"])):
            (listing, before), column = file, frame.groupdict().get("column")
            if place := listing.place(int(frame["line"]) - before, int(column) - 1 if column else None):
                yield place
