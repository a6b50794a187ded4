"""Guesses which parts of an input are lists, and which numbers announce their lengths."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, islice, pairwise

Span = tuple[int, int]

_TOKEN = re.compile(rb"\S+")
_INTEGER = re.compile(rb"0|-?[1-9]\d{0,30}")
_MOST_HEADERS = 8
_MOST_HEADER_TOKENS = 6
_MOST_PARALLEL_BLOCKS = 3


@dataclass(frozen=True, slots=True)
class Token:
    """`value` is None for anything but a whole number."""

    span: Span
    line: int
    column: int
    value: int | None


@dataclass(frozen=True)
class Layout:
    """Lists of one length, which `count` announces. Without a `count`, there is one list.

    `name` stays the same while the input shrinks. The `bounded` numbers may be unable to pass the count.
    """

    name: tuple[object, ...]
    count: Token | None
    lists: list[list[Span]]
    bounded: Sequence[Token] = ()

    @property
    def length(self) -> int:
        return len(self.lists[0])


class Text:
    def __init__(self, content: bytes) -> None:
        self.content = content
        self.spans = [line.span() for line in re.finditer(rb"[^\n]*\n|[^\n]+", content)]
        self.lines = [
            [
                Token(found.span(), line, column, int(found[0]) if _INTEGER.fullmatch(found[0]) else None)
                for column, found in enumerate(_TOKEN.finditer(content, *span))
            ]
            for line, span in enumerate(self.spans)
        ]

    def numbers(self) -> list[Token]:
        return [token for line in self.lines for token in line if token.value is not None]

    def edited(self, values: Iterable[tuple[Token, int]], dropped: Iterable[Span] = ()) -> bytes:
        edits = [(*span, b"") for span in dropped] + [(*token.span, b"%d" % new) for token, new in values]
        pieces, position = [], 0
        for start, end, replacement in sorted(edits, key=lambda edit: (edit[0], -edit[1], edit[2])):
            if start >= position:
                pieces += [self.content[position:start], replacement]
            position = max(position, end)
        result = b"".join(pieces) + self.content[position:]
        return result if b" \n" in self.content else result.replace(b" \n", b"\n")

    def without(self, layout: Layout, chosen: Sequence[Collection[int]]) -> Iterator[bytes]:
        """The ways to drop the `chosen` items of each list, the plainest first."""
        dropped = [items[at] for items, places in zip(layout.lists, chosen, strict=True) for at in places]
        if layout.count is None:
            yield self.edited([], dropped)
            return
        fewer = len(chosen[0])
        left = (layout.count.value or 0) - fewer
        counted = [(layout.count, left)]
        yield self.edited(counted, dropped)
        for token in layout.bounded:
            lowered = max(1, min(left, (token.value or 0) - fewer))
            yield self.edited([*counted, (token, lowered)], dropped)
        if labels := self._labels(layout, dropped):
            yield self.edited(counted + labels, dropped)

    def layouts(self) -> Iterator[Layout]:
        """Guesses, the likeliest first. The validator tells which are right."""
        for line in islice(self._headers(), _MOST_HEADERS):
            for count in reversed(self.lines[line][:_MOST_HEADER_TOKENS]):
                if (length := count.value or 0) < 2:
                    continue
                others = self.lines[line][:_MOST_HEADER_TOKENS]
                bounded = [each for each in others if each is not count and 1 < (each.value or 0) <= length]
                for kind, lists in self._announced(count, length):
                    yield Layout((line, count.column, kind), count, lists, bounded)
        if len(self.lines) > 1:
            yield Layout(("lines",), None, [self.spans])
        for line, tokens in enumerate(self.lines[:_MOST_HEADERS]):
            if len(tokens) > _MOST_HEADER_TOKENS or len(tokens) > 1 == len(self.lines):
                yield Layout(("tokens", line), None, [self._items(tokens)])
            elif len(tokens) == 1 and tokens[0].value is None and len(letters := _letters(tokens[0])) > 1:
                yield Layout(("letters", line), None, [letters])

    def _headers(self) -> Iterator[int]:
        """The first line, and each that is not as wide as the next."""
        yield from range(len(self.lines))[:1]
        for line in range(1, len(self.lines) - 1):
            if len(self.lines[line]) != len(self.lines[line + 1]):
                yield line

    def _announced(self, count: Token, length: int) -> Iterator[tuple[str, list[list[Span]]]]:
        after = count.line + 1
        rows = [self._items(line) for line in self.lines[after:] if len(line) == length]
        words = [line[0] for line in self.lines[after:] if len(line) == 1]
        rows += [_letters(word) for word in words if word.span[1] - word.span[0] == length]
        runs = [
            [self.spans[line] for line in run]
            for _, run in groupby(range(after, len(self.lines)), lambda line: len(self.lines[line]))
        ]
        blocks = [
            run[start : start + length]
            for run in runs
            if len(run) % length == 0 and len(run) <= _MOST_PARALLEL_BLOCKS * length
            for start in range(0, len(run), length)
        ]
        if blocks:
            yield "blocks", blocks
        if rows:
            yield "rows", rows
        if len(rows) > 1:
            yield "row", rows[:1]
        if blocks and rows:
            yield "square", blocks + rows
        if len(rest := self.lines[count.line][count.column + 1 :]) == length:
            yield "rest", [self._items(rest)]
        for run in runs[:2]:
            if len(run) == length - 1 > 1:
                yield "tree", [run]
            elif len(run) > length:
                yield "start", [run[:length]]
                yield "end", [run[-length:]]
        if (lines := len(self.lines) - after) > length and lines % length == 0:
            starts = [start for start, _ in self.spans[after :: lines // length]]
            yield "records", [list(pairwise([*starts, len(self.content)]))]

    def _items(self, tokens: Sequence[Token]) -> list[Span]:
        """Each with the space that follows it."""
        spans = (token.span for token in tokens)
        return [(start, end + (self.content[end : end + 1] == b" ")) for start, end in spans]

    def _labels(self, layout: Layout, dropped: Sequence[Span]) -> list[tuple[Token, int]]:
        """Where the items number things from 1, as a permutation's and a tree's do: their new numbers."""
        assert layout.count
        first, last = layout.lists[0][0][0], layout.lists[0][-1][1]
        inside = [token for token in self.numbers() if first <= token.span[0] < last]
        if {token.value for token in inside} != set(range(1, min(len(inside), layout.count.value or 0) + 1)):
            return []
        gone = {position for start, end in dropped for position in range(start, end)}
        kept = [token for token in inside if token.span[0] not in gone]
        ranks = {value: rank for rank, value in enumerate(sorted({each.value or 0 for each in kept}), 1)}
        return [(token, ranks[token.value or 0]) for token in kept]


def _letters(token: Token) -> list[Span]:
    return [(position, position + 1) for position in range(*token.span)]
