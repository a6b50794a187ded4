"""Reads an input by a layout, and writes it back."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from judge.explaining.shapes.model import (
    TOP,
    Choice,
    Field,
    Line,
    Node,
    Repeat,
    Row,
    Rule,
    Shape,
    Term,
    rows_key,
)

NUMBER = re.compile(r"(?!-0$)(-?(?:0|[1-9][0-9]{0,19}))(?:\.([0-9]{1,18}))?")
# Every byte is a letter, so that any input can be read and written back.
ENCODING = "latin-1"

_FEWEST_KEPT = 4
_MOST_SKIMMED_ROWS_FACTOR = 40


class MisfitError(Exception):
    pass


class TooLongError(Exception):
    """Skimming has met a long list whose items cannot be skipped."""


@dataclass
class Sheet:
    """An input as it was read. `lists` has every list that each repeat made, with the row around it."""

    top: Row = field(default_factory=dict)
    lists: dict[str, list[tuple[Row, list[Row]]]] = field(default_factory=lambda: defaultdict(list))
    skimmed: bool = False

    def rows(self, scope: str) -> Iterator[Row]:
        for _, rows in self.lists[scope]:
            yield from rows


def lines_of(given: bytes) -> list[bytes]:
    return given.rstrip().split(b"\n")


def words_of(line: bytes) -> list[str]:
    return [word.decode(ENCODING) for word in line.split()]


def guessed(word: str) -> int | str:
    found = NUMBER.fullmatch(word)
    return int(word) if found and not found[2] else word


class Reader:
    """Without `fields`, it guesses what is a number. With `keep`, it reads only the ends of a long list."""

    def __init__(
        self, lines: Sequence[bytes], fields: Mapping[str, Field] | None = None, keep: int = 0, start: int = 0
    ) -> None:
        self.sheet, self.position, self.rows_read = Sheet(), start, 0
        self._lines, self._fields, self._keep = lines, fields, keep

    def whole(self, layout: Sequence[Node]) -> Sheet:
        self.sheet.lists[TOP].append(({}, [self.sheet.top]))
        try:
            self.read(layout, self.sheet.top)
        except TooLongError:
            self.sheet.skimmed = True
            return self.sheet
        if self.position < len(self._lines):
            raise MisfitError
        return self.sheet

    def read(self, nodes: Sequence[Node], row: Row, depth: int = 0) -> None:
        for node in nodes:
            if isinstance(node, Repeat):
                self._repeat(node, row, depth)
                continue
            # An empty list at the very end leaves no line.
            words = self._lines[self.position].split() if self.position < len(self._lines) else []
            self.position += 1
            if isinstance(node, Line):
                self._line(node, words, row, depth)
            elif words and (key := words[0].decode(ENCODING)) in node.lines:
                row[node.key] = key
                self._line(node.lines[key], words[1:], row, depth)
            else:
                raise MisfitError

    def _line(self, line: Line, words: list[bytes], row: Row, depth: int) -> None:
        rest, tail = len(words) - len(line.fields), line.tail
        if rest < 0 or (rest and not tail):
            raise MisfitError
        for name, word in zip(line.fields, words, strict=False):
            row[name] = self._value(name, word)
        if tail:
            if tail.count and self._count(tail.count, row) != rest:
                raise MisfitError
            name, start = tail_field(tail), len(line.fields)
            rows = [
                {**row, tail.index: at, name: self._value(name, words[start + at])}
                for at in self._places(rest, depth)
            ]
            self.rows_read += len(rows)
            self._add(tail, row, rows)

    def _repeat(self, repeat: Repeat, row: Row, depth: int) -> None:
        left, height = max(0, len(self._lines) - self.position), len(repeat.body)
        is_flat = not any(isinstance(node, Repeat) for node in repeat.body)
        count = self._count(repeat.count, row) if repeat.count else -(-left // height) if is_flat else None
        if count is not None and not 0 <= count <= left + 1:
            raise MisfitError
        rows: list[Row] = []
        around, start = dict(row), self.position
        self._add(repeat, row, rows)
        if is_flat and count is not None:
            for at in self._places(count, depth):
                self.position = start + at * height
                rows.append({**around, repeat.index: at})
                self.read(repeat.body, rows[-1], depth + 1)
        else:
            while self.position < len(self._lines) if count is None else len(rows) < count:
                if self._keep and self.rows_read + len(rows) > _MOST_SKIMMED_ROWS_FACTOR * self._keep:
                    raise TooLongError
                rows.append({**around, repeat.index: len(rows)})
                before = self.position
                self.read(repeat.body, rows[-1], depth)
                if self.position == before:
                    raise MisfitError
        self.rows_read += len(rows)

    def _add(self, repeat: Repeat, row: Row, rows: list[Row]) -> None:
        row[rows_key(repeat.index)] = rows
        self.sheet.lists[repeat.index].append((row, rows))

    def _places(self, count: int, depth: int) -> Sequence[int]:
        keep = max(_FEWEST_KEPT, self._keep >> 3 * depth)
        if not self._keep or count <= 2 * keep:
            return range(count)
        self.sheet.skimmed = True
        return [*range(keep), *range(count - keep, count)]

    def _count(self, term: Term, row: Row) -> int:
        if not all(isinstance(row[name], int) for name in term.names):
            raise MisfitError
        return term.of(row)

    def _value(self, name: str, word: bytes) -> int | str:
        text = word.decode(ENCODING)
        if self._fields is None:
            return guessed(text)
        kind = self._fields[name]
        if kind.alphabet:
            return text
        found = NUMBER.fullmatch(text)
        written = len(found[2] or "") if found else 0
        if not found or written > kind.places or (kind.padded and written < kind.places):
            raise MisfitError
        return int(found[1] + (found[2] or "").ljust(kind.places, "0"))


def tail_field(tail: Repeat) -> str:
    line = tail.body[0]
    assert isinstance(line, Line)
    return line.fields[0]


def read(shape: Shape, given: bytes) -> Sheet | None:
    try:
        return Reader(lines_of(given), shape.fields).whole(shape.layout)
    except MisfitError:
        return None


def write(shape: Shape, top: Row) -> bytes:
    """Lists are written as they are, whatever their counts say."""

    def lines(nodes: Sequence[Node], row: Row) -> Iterator[str]:
        for node in nodes:
            if isinstance(node, Repeat):
                for inner in row[rows_key(node.index)]:
                    yield from lines(node.body, inner)
                continue
            words, line = (
                ([row[node.key]], node.lines[row[node.key]]) if isinstance(node, Choice) else ([], node)
            )
            words += [shape.fields[name].text_of(row[name]) for name in line.fields]
            if line.tail:
                name = tail_field(line.tail)
                words += [shape.fields[name].text_of(each[name]) for each in row[rows_key(line.tail.index)]]
            yield " ".join(words) + "\n"

    text = "".join(lines(shape.layout, top)).encode(ENCODING)
    # The count of 0 that closes an input has no empty list after it.
    return text.rstrip() + b"\n" if any(fact.rule is Rule.ONLY_LAST for fact in shape.facts) else text
