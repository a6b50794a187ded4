"""A submitted file: where a reported line lies in it, and which subscripts stand there."""

import bisect
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from judge.languages import Language
from judge.languages.habits import code_of
from judge.languages.source import is_binary

_ASSIGNMENT = r"[ \t]{0,9}(?:[-+*/%&|^:]|<<|>>|//)?=(?!=)"
# A store is reported at its assignment, which therefore stays with the bracket. Attributes stay whole.
_BRACKET = re.compile(rf"\[\[\w+\]\]|\[|\](?:{_ASSIGNMENT})?")
_NAME = re.compile(r"(?:[^\W\d]\w*(?:\.|->|::))*[^\W\d]\w*$")
_MEMBER = re.compile(r"(?:(?:\.|->)\w+)*$")
_LONGEST_LINE, _LONGEST_NAME = 1000, 60


@dataclass(frozen=True)
class Subscript:
    """`container` is all that stands before it, such as grid[i]. The line has it from `opens` to `closes`."""

    container: str
    opens: int
    closes: int
    is_written: bool = False
    method: str = ""


@dataclass(frozen=True)
class Place:
    """`code` is the line's `text` without comments and strings. `column` counts from 0.

    If it is `exact`, a fault in a subscript has the column of one of its brackets.
    """

    file: str
    line: int
    column: int | None
    text: str
    code: str
    exact: bool

    def subscripts(self, methods: Sequence[str]) -> list[Subscript]:
        """Those that may be at fault. `methods` are those that take an index."""
        found = list(self._subscripts(methods))
        pointed_at = [each for each in found if self.column in (each.opens, each.closes)]
        return pointed_at or [each for each in found if each.method or not self.exact]

    def _subscripts(self, methods: Sequence[str]) -> Iterator[Subscript]:
        code, opened = self.code if len(self.code) <= _LONGEST_LINE else "", []
        # For the position after each closed subscript, where its container starts.
        starts: dict[int, int | None] = {}
        for at, letter in enumerate(code):
            if letter in "[(":
                opened.append(at)
            elif letter in "])" and opened:
                opens = opened.pop()
                before = code[:opens].rstrip()
                start = starts[at + 1] = _start_of_container(before, starts)
                container = "" if start is None else self.text[start : len(before)]
                container = container if len(container) <= _LONGEST_NAME else ""
                if letter == "]" and code[opens + 1 : at].strip() and re.search(r"[\w\])]$", before):
                    stored = re.match(rf"{_ASSIGNMENT}|\+\+|--", code[at + 1 :])
                    read_into = start is not None and re.search(r"cin\s*>>[^;]*$|,\s*&$", code[:start])
                    is_last = not ((opened and code[opened[-1]] == "[") or code[at + 1 :].startswith("["))
                    yield Subscript(container, opens, at, bool(stored or (read_into and is_last)))
                elif letter == ")" and (method := before.rpartition(".")[2]) in methods:
                    yield Subscript(container.rpartition(".")[0], opens, at, method=method)


def _start_of_container(before: str, starts: dict[int, int | None]) -> int | None:
    members = _MEMBER.search(before[-_LONGEST_NAME:])
    if members and (end := len(before) - len(members[0])) in starts:
        return starts[end]
    name = _NAME.search(before[-_LONGEST_NAME - 1 :])
    return len(before) - len(name[0]) if name else None


class Listing:
    """With a `splice`, which joins two lines into one, each bracket of `spliced` has its own line."""

    def __init__(self, name: str, text: str, language: Language, splice: str) -> None:
        self._name, self._text, self._code = name, text, code_of(text, language)
        self._line_starts = [0, *(found.end() for found in re.finditer("\n", text))]
        brackets = _BRACKET.finditer(self._code) if splice and not is_binary(text) else ()
        cuts = sorted({at for found in brackets for at in found.span()} - {len(text)})
        cuts = [at for at in cuts if text[at] != "\n" and text[at - 1 : at] not in ("", "\n")]
        self.spliced = splice.join(
            text[start:end] for start, end in zip([0, *cuts], [*cuts, None], strict=True)
        )
        self._spliced_starts = sorted((*self._line_starts, *cuts))
        self._has_columns = bool(splice)

    def place(self, spliced_line: int, column: int | None) -> Place | None:
        if not 1 <= spliced_line <= len(self._spliced_starts):
            return None
        at = self._spliced_starts[spliced_line - 1]
        line = bisect.bisect_right(self._line_starts, at)
        start = self._line_starts[line - 1]
        text = self._text[start:].partition("\n")[0]
        column = at - start if self._has_columns else column
        return Place(self._name, line, column, text, self._code[start : start + len(text)], self._has_columns)
