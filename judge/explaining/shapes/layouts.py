"""Finds the simplest layouts that read every test to its very end."""

import contextlib
import enum
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, count, islice

from judge.explaining.shapes.model import Choice, Line, Node, Repeat, Row, Term, homes, parts
from judge.explaining.shapes.reading import MisfitError, Reader, TooLongError, guessed, words_of

_MOST_LINES = 12
_MOST_LAYOUTS = 6
_MOST_FIELDS_A_LINE = 10
_MOST_FIELDS_BEFORE_A_LIST = 3
_MOST_COUNTS = 8
_MOST_KEYS, _TIMES_A_KEY = 8, 2
# Fewer lines than this are taken for different things, even if they look alike.
_FEWEST_UNCOUNTED = 7
_KEPT, _SAMPLED, _GLIMPSED = 8, 24, 8
# In rows that were read. It is a count so that a busy machine learns the same.
_MOST_WORK = 500_000


class _SpentError(Exception):
    pass


@dataclass(frozen=True)
class _Cursor:
    lines: Sequence[bytes]
    position: int
    row: Row

    @property
    def left(self) -> int:
        return max(0, len(self.lines) - self.position)


@dataclass(frozen=True)
class _Seen:
    """A line, as far as its layout shows, and the values that were read before it."""

    start: list[str]
    width: int
    row: Row


class Leeway(enum.Flag):
    """What a layout may have: a number that counts pairs of lines, and lists that simply run to the end."""

    DOUBLED_LINES = enum.auto()
    UNCOUNTED_LINES = enum.auto()
    UNCOUNTED_WORDS = enum.auto()


def simplest(tests: Sequence[Sequence[bytes]], leeway: Leeway) -> list[tuple[Node, ...]]:
    """The likeliest first."""
    finder, cursors = _Finder(leeway), [_Cursor(lines, 0, {}) for lines in tests]
    found: list[tuple[Node, ...]] = []
    with contextlib.suppress(_SpentError):
        for most in range(1, _MOST_LINES + 1):
            for layout, after in finder.beginnings((), cursors, most, 0, nested=False):
                if all(cursor.left <= 0 for cursor in after):
                    found.append(layout)
                    if len(found) == _MOST_LAYOUTS:
                        break
            if found:
                break
    return found


class _Finder:
    def __init__(self, leeway: Leeway) -> None:
        self._leeway, self._work = leeway, 0
        self._split: dict[bytes, tuple[list[str], int]] = {}

    def beginnings(
        self, done: tuple[Node, ...], cursors: list[_Cursor], most: int, named: int, *, nested: bool
    ) -> Iterator[tuple[tuple[Node, ...], list[_Cursor]]]:
        """Each way to go on from `done` by up to `most` kinds of line. `named` names are taken."""
        if most <= 0 or all(cursor.left <= 0 for cursor in cursors):
            return
        for node in self._next_nodes(done, cursors, most, named, nested):
            if after := self._past(node, cursors):
                longer, names = (*done, node), named + len(homes([node]))
                yield longer, after
                yield from self.beginnings(longer, after, most - _height(node), names, nested=nested)

    def _next_nodes(
        self, done: tuple[Node, ...], cursors: list[_Cursor], most: int, named: int, nested: bool
    ) -> Iterator[Node]:
        index, counts = _name(named).lower(), list(self._counts(done, cursors))
        for term in counts:
            for line in self._lines(self._sample(cursors, term, index), named + 1):
                yield Repeat(index, term, (line,))
        yield from self._lines([self._seen(each, 0, each.row) for each in cursors], named)
        for term in () if nested or most < 2 else counts:
            if term is None or (len(term.names), term.factor, term.offset) == (1, 1, 0):
                entered = [
                    _Cursor(each.lines, each.position, {**each.row, index: 0})
                    for each in cursors
                    if (term.of(each.row) if term else each.left) > 0
                ]
                for body, _ in self.beginnings((), entered, most, named + 1, nested=True):
                    if len(body) > 1:
                        yield Repeat(index, term, body)

    def _counts(self, done: tuple[Node, ...], cursors: list[_Cursor]) -> Iterator[Term | None]:
        """A number that counts nothing yet is likelier, and so is one of the last line."""
        used = {
            name
            for part in parts(done)
            if isinstance(part, Repeat) and part.count
            for name in part.count.names
        }
        latest = list(parts(done[-1:]))
        names = [name for name in _numbers([each.row for each in cursors]) if name.isupper()]
        names.sort(key=lambda name: (name in used, name not in latest))
        for term in _terms(names):
            lengths = [term.of(each.row) for each in cursors]
            fits = (0 <= length <= each.left + 1 for length, each in zip(lengths, cursors, strict=True))
            if max(lengths) > 1 and all(fits) and (term.factor == 1 or Leeway.DOUBLED_LINES in self._leeway):
                yield term
        if len(left := {each.left for each in cursors}) == 1 and min(left) >= _FEWEST_UNCOUNTED:
            yield Term(offset=min(left))
        elif Leeway.UNCOUNTED_LINES in self._leeway and len(left) > 1:
            yield None

    def _sample(self, cursors: list[_Cursor], term: Term | None, index: str) -> list[_Seen]:
        seen = []
        for each in cursors:
            length = term.of(each.row) if term else each.left
            places = {*range(0, length, length // _SAMPLED + 1), *range(length)[-1:]}
            seen += [self._seen(each, at, {**each.row, index: at}) for at in sorted(places)]
        return seen

    def _seen(self, cursor: _Cursor, ahead: int, row: Row) -> _Seen:
        line = cursor.lines[cursor.position + ahead] if ahead < cursor.left else b""
        if line not in self._split:
            words = line.split()
            self._split[line] = words_of(b" ".join(words[:_MOST_FIELDS_A_LINE])), len(words)
        self._spend(1)
        return _Seen(*self._split[line], row)

    def _lines(self, seen: list[_Seen], named: int) -> Iterator[Line | Choice]:
        widths = {each.width for each in seen}
        if not widths:
            return
        width, listing = max(widths), list(islice(_lists(seen, named), 2))
        if len(widths) > 1:
            yield from listing or _choice(seen, named)
            if Leeway.UNCOUNTED_WORDS in self._leeway and not listing:
                yield _line(named, 0, None, listed=True)
        elif width > _MOST_FIELDS_A_LINE:
            yield from listing or [_line(named, 0, Term(offset=width), listed=True)]
        else:
            yield _line(named, width, None, listed=False)
            # Only the first case of each test is in view, and its count may be the same by chance.
            yield from (
                line for line in listing if line.tail and line.tail.count and not line.tail.count.offset
            )

    def _past(self, node: Node, cursors: list[_Cursor]) -> list[_Cursor]:
        after = []
        for cursor in cursors:
            reader, row = Reader(cursor.lines, keep=_KEPT, start=cursor.position), dict(cursor.row)
            try:
                reader.read([node], row)
                after.append(_Cursor(cursor.lines, reader.position, row))
            except TooLongError:
                continue
            except MisfitError:
                return []
            finally:
                self._spend(1 + reader.rows_read)
        return after

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > _MOST_WORK:
            raise _SpentError


def _lists(seen: list[_Seen], named: int) -> Iterator[Line]:
    """Lines that end in a list, whose length is given before it."""
    found: list[tuple[int, int, Term]] = []
    for head in range(min(_MOST_FIELDS_BEFORE_A_LIST, *(each.width for each in seen)) + 1):
        own = [_name(named + at) for at in range(head)]
        # Most guesses fail on a glimpse already, which spares reading all the rest.
        if any(_lengths(seen[:: len(seen) // _GLIMPSED + 1], own)):
            found += [(abs(term.offset), head, term) for term in _lengths(seen, own)]
    for _, head, term in sorted(found, key=lambda each: each[:2]):
        yield _line(named, head, term, listed=True)


def _lengths(seen: list[_Seen], head: list[str]) -> Iterator[Term]:
    rows = [each.row | dict(zip(head, map(guessed, each.start), strict=False)) for each in seen]
    for term in _terms(_numbers(rows)[::-1]):
        if all(term.of(row) == each.width - len(head) for row, each in zip(rows, seen, strict=True)):
            yield term


def _choice(seen: list[_Seen], named: int) -> list[Choice]:
    kinds = sorted({(each.start[0] if each.width else "", each.width - 1) for each in seen})
    widths = dict(kinds)
    if (
        "" in widths
        or not len(kinds) == len(widths) <= min(_MOST_KEYS, len(seen) // _TIMES_A_KEY)
        or max(widths.values()) > _MOST_FIELDS_A_LINE
    ):
        return []
    names = map(_name, count(named + 1))
    return [Choice(_name(named), {key: Line(tuple(islice(names, width))) for key, width in kinds})]


def _line(named: int, head: int, length: Term | None, *, listed: bool) -> Line:
    tail = Repeat(_name(named + head).lower(), length, (Line((_name(named + head + 1),)),))
    return Line(tuple(_name(named + at) for at in range(head)), tail if listed else None)


def _numbers(rows: Sequence[Row]) -> list[str]:
    names = [name for name in rows[0] if all(isinstance(row.get(name), int) for row in rows)]
    return names[-_MOST_COUNTS:]


def _terms(names: Sequence[str]) -> Iterator[Term]:
    for name in names:
        yield from (Term((name,)), Term((name,), offset=-1))
    for name in names:
        yield from (Term((name,), offset=1), Term((name,), factor=2))
    yield from map(Term, combinations(names, 2))


def _height(node: Node) -> int:
    return sum(map(_height, node.body)) if isinstance(node, Repeat) else 1


def _name(number: int) -> str:
    rounds, letter = divmod(number, 26)
    return chr(ord("A") + letter) + (str(rounds) if rounds else "")
