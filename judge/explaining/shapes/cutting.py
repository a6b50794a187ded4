"""Takes items out of an input and mends the rest: dropping a vertex also mends the edges and the count."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from judge.explaining.shapes import facts
from judge.explaining.shapes.drawing import bounds, facts_by_field
from judge.explaining.shapes.model import TOP, Node, Repeat, Row, Rule, Shape, homes, parts, repeats, rows_key
from judge.explaining.shapes.reading import read, write

_MOST_PLACES = 40


@dataclass(frozen=True)
class Place:
    """What can get fewer: the things that the field `name` counts, in one round of the repeat `scope`.

    For a list or a word that nothing counts, `name` is its own.
    """

    scope: str
    round: int
    name: str


class Cutter:
    def __init__(self, shape: Shape) -> None:
        self._shape, self._home, self._facts = shape, homes(shape.layout), facts_by_field(shape)
        self._repeats = {repeat.index: repeat for repeat in repeats(shape.layout)}
        # For each field that a number bounds, by that number: how far above it the field may go.
        self._caps = {
            (fact.term.names[0], fact.fields[0]): fact.term.offset
            for fact in shape.facts
            if fact.rule is Rule.AT_MOST and len(fact.term.names) == 1 and fact.term.factor == 1
        }
        self._lengths = {
            fact.fields[0]: fact.term.names[0]
            for fact in shape.facts
            if fact.rule is Rule.AT_LEAST and shape.fields[fact.fields[0]].alphabet and fact.term.names
            if self._caps.get((fact.term.names[0], fact.fields[0])) == fact.term.offset
        }
        graphs = [fact for fact in shape.facts if fact.rule in facts.OF_GRAPHS or fact.rule is Rule.PARENTS]
        self._vertices = {name: (x.term.names[0], int(x.values[0])) for x in graphs for name in x.fields}
        self._ends = {fact.scope: fact.fields for fact in graphs if len(fact.fields) == 2}
        self._parents = {fact.fields[0] for fact in graphs if fact.rule is Rule.PARENTS}
        self._counts = {name for each in self._repeats.values() if each.count for name in each.count.names}
        self._counts |= {*self._lengths.values(), *(count for count, _ in self._vertices.values())}
        self._last: tuple[bytes, dict[str, list[Row]]] = (b"", {})

    def lengths(self, given: bytes) -> dict[Place, int]:
        found = {}
        for name, scope in self._home.items():
            field = self._shape.fields.get(name)
            is_word = (
                field and field.alphabet and not (field.choices or field.pattern or name in self._lengths)
            )
            if not (
                name in self._counts or is_word or (name in self._repeats and not self._repeats[name].count)
            ):
                continue
            for at, row in enumerate(self._rows(given).get(scope, [])[:_MOST_PLACES]):
                value = row.get(name if field else rows_key(name), 0)
                found[Place(scope, at, name)] = value if isinstance(value, int) else len(value)
        return found

    def without(self, given: bytes, place: Place, gone: range) -> Iterator[bytes]:
        """The ways to drop the items in `gone`. What names one of them goes too, or names another."""
        rows, made = self._rows(given), set()
        for merging in (False, True):
            around = rows[place.scope][place.round]
            body = self._shape.layout if place.scope == TOP else self._repeats[place.scope].body
            cut = _Cut(place.name, gone, merging, self._merged(place.name, around, gone))
            top = self._replaced(self._shape.layout, rows[TOP][0], around, self._cut(body, around, cut))
            if (candidate := write(self._shape, self._mended(self._shape.layout, top, {}))) not in made:
                made.add(candidate)
                yield candidate

    def _rows(self, given: bytes) -> dict[str, list[Row]]:
        if self._last[0] != given:
            sheet = read(self._shape, given)
            self._last = (
                given,
                {scope: list(sheet.rows(scope)) for scope in list(sheet.lists)} if sheet else {},
            )
        return self._last[1]

    def _replaced(self, nodes: Sequence[Node], row: Row, old: Row, new: Row) -> Row:
        if row is old:
            return new
        lists = {
            rows_key(part.index): [
                self._replaced(part.body, each, old, new) for each in row[rows_key(part.index)]
            ]
            for part in parts(nodes)
            if isinstance(part, Repeat) and rows_key(part.index) in row
        }
        return row | lists

    def _merged(self, count: str, around: Row, gone: range) -> dict[int, int]:
        """For each vertex that goes, a neighbour that stays. Both are numbered from 0."""
        neighbours: dict[int, list[int]] = {}
        for name, (vertices, first) in self._vertices.items():
            rows, ends = around.get(rows_key(self._home[name]), []), self._ends.get(self._home[name])
            for at, row in enumerate(rows if vertices == count else []):
                if name in self._parents:
                    neighbours.setdefault(row[name] - first, []).append(at + around[count] - len(rows))
                elif ends and name in ends:
                    neighbours.setdefault(row[name] - first, []).append(row[ends[name == ends[0]]] - first)
        merged: dict[int, int] = {}
        waiting = [vertex for vertex in neighbours if vertex not in gone]
        for vertex in waiting:
            for other in neighbours.get(vertex, ()):
                if other in gone and other not in merged:
                    merged[other] = merged.get(vertex, vertex)
                    waiting.append(other)
        return merged

    def _cut(self, nodes: Sequence[Node], row: Row, cut: "_Cut") -> Row:
        new = dict(row)
        for part in parts(nodes):
            if isinstance(part, Repeat):
                if rows_key(part.index) in row:
                    new[rows_key(part.index)] = self._cut_list(part, row[rows_key(part.index)], cut)
            elif isinstance(value := row.get(part), str):
                if cut.name in (part, self._lengths.get(part)):
                    new[part] = value[: cut.gone.start] + value[cut.gone.stop :]
            elif part == cut.name:
                new[part] = row[part] - len(cut.gone)
            elif value is not None and (first := self._first_label(part, cut.name)) is not None:
                new[part] = cut.label(value - first) + first
        return new

    def _cut_list(self, repeat: Repeat, rows: list[Row], cut: "_Cut") -> list[Row]:
        own = [part for part in parts(repeat.body) if isinstance(part, str)]
        labels = {name: first for name in own if (first := self._first_label(name, cut.name)) is not None}
        ends, count = self._ends.get(repeat.index, ()), repeat.count
        are_edges = any(end in labels for end in ends)
        if (repeat.index == cut.name or (count and count.names == (cut.name,))) and not are_edges:
            # Of a list with one item fewer than its count, such as the parents, the first is the missing one.
            factor, shift = (count.factor, count.offset) if count else (1, 0)
            start = max(0, factor * cut.gone.start + shift)
            rows = rows[:start] + rows[start + factor * len(cut.gone) :]
        elif not cut.merging and (are_edges or not (count and len(count.names) != 1)):
            rows = [
                row
                for row in rows
                if not any(x in row and row[x] - at in cut.gone for x, at in labels.items())
            ]
        rows = [self._cut(repeat.body, row, cut) for row in rows]
        if are_edges and cut.merging:
            distinct = {frozenset(row[name] for name in ends): row for row in rows}
            rows = [row for edge, row in distinct.items() if len(edge) == 2]
        return rows

    def _first_label(self, name: str, count: str) -> int | None:
        """The number of the first of the counted things, if the field's values are such numbers."""
        if name in self._vertices and self._vertices[name][0] == count:
            return self._vertices[name][1]
        is_listed = self._home[name] != self._home.get(count) and name not in self._counts
        if not is_listed or (count, name) not in self._caps or self._shape.fields[name].alphabet:
            return None
        return 0 if self._caps[count, name] < 0 else 1

    def _mended(self, nodes: Sequence[Node], row: Row, outer: Row) -> Row:
        """With the counts as the lists now are, and every other number within its bounds."""
        new, own = dict(outer), list(parts(nodes))
        counted = {
            part.count.names[0]: (len(row[rows_key(part.index)]) - part.count.offset) // part.count.factor
            for part in own
            if isinstance(part, Repeat)
            and part.count
            and len(part.count.names) == 1
            and rows_key(part.index) in row
        }
        for part in own:
            if isinstance(part, Repeat):
                if rows_key(part.index) in row:
                    rows = self._ranked(part, row[rows_key(part.index)])
                    mended = [
                        self._mended(part.body, each, new | {part.index: at}) for at, each in enumerate(rows)
                    ]
                    new[rows_key(part.index)] = mended
            elif part in row:
                new[part] = counted.get(part, row[part])
                if isinstance(new[part], int) and part not in self._counts:
                    relative = [fact for fact in self._facts[part] if fact.term.names]
                    low, high = bounds(self._shape.fields[part], relative, new)
                    new[part] = max(low, min(high, new[part]))
        return new

    def _ranked(self, repeat: Repeat, rows: list[Row]) -> list[Row]:
        for fact in self._shape.facts:
            if fact.rule is Rule.PERMUTATION and fact.scope == repeat.index:
                name = fact.fields[0]
                ranks = {x: at for at, x in enumerate(sorted(facts.column(rows, name)), fact.term.offset)}
                rows = [row | {name: ranks[row[name]]} if name in row else row for row in rows]
        return rows


@dataclass(frozen=True)
class _Cut:
    name: str
    gone: range
    merging: bool
    merged: dict[int, int]

    def label(self, old: int) -> int:
        kept = self.merged.get(old, old)
        if kept in self.gone:
            return max(0, self.gone.start - 1)
        return kept - len(self.gone) if kept >= self.gone.stop else kept
