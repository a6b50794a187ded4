"""Hydro's comparison: the same lines, but for spaces at their ends and blank lines at the end.

With the argument `strict`, those count too.
"""

import itertools
from collections.abc import Iterator
from typing import IO

from checkers.contract import ACCEPTED, Case, Result, checker
from checkers.dmoj import is_the_answer, lines, require_same


@checker
def check(case: Case) -> Result:
    if not is_the_answer(case):
        require_same(case, _whole_lines if "strict" in case.arguments else _trimmed_lines)
    return ACCEPTED


def _trimmed_lines(stream: IO[bytes]) -> Iterator[bytes]:
    blank = 0
    for line in lines(stream):
        if trimmed := line.rstrip(b" \t\r"):
            yield from itertools.repeat(b"", blank)
            yield trimmed
        blank = 0 if trimmed else blank + 1


def _whole_lines(stream: IO[bytes]) -> Iterator[bytes]:
    """The last one may lack its line break."""
    for line, following in itertools.pairwise(itertools.chain(lines(stream), [None])):
        if line is not None and (line or following is not None):
            yield line.rstrip(b"\r")
