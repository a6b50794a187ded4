"""Proposes facts about a layout's fields, and keeps those that hold in every test.

A fact that holds only by chance costs some inputs that could have been tried. One that is missed could blame
a right program. So whatever a statement might promise is kept, however weak the evidence, and only a fact
that no statement would have, such as that a value never equals its list's length, is not proposed.
"""

import dataclasses
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations, pairwise, permutations

from judge.explaining.shapes import facts
from judge.explaining.shapes.model import (
    TOP,
    Choice,
    Fact,
    Field,
    Line,
    Node,
    Repeat,
    Row,
    Rule,
    Term,
    homes,
    parts,
    repeats,
    size_of,
)
from judge.explaining.shapes.reading import Sheet

_MOST_OFFSET = 2
_MOST_VISIBLE = 8
_MOST_SYMBOLS = 10
_MOST_KINDS = 4
_MOST_OCCURRENCES = 3
_FEWEST_SPECIAL_VALUES = 3
# A sum seems to have a limit if it stays this many times below what its list could reach.
_LOW_TOTAL = 4
# Each of the first makes those after it needless.
_IMPLIED = {
    Rule.INCREASING: (Rule.NEVER_FALLING, Rule.DISTINCT),
    Rule.DECREASING: (Rule.NEVER_RISING, Rule.DISTINCT),
    Rule.PERMUTATION: (Rule.DISTINCT, Rule.TOTAL_AT_LEAST, Rule.TOTAL_AT_MOST),
    Rule.TREE: (Rule.CONNECTED, Rule.SIMPLE, Rule.ACYCLIC, Rule.DISTINCT),
    Rule.ROOTED: (Rule.PASSABLE,),
    Rule.SIMPLE: (Rule.DISTINCT,),
}


class Conjectures:
    def __init__(self, layout: Sequence[Node], fields: Mapping[str, Field], sheets: Sequence[Sheet]) -> None:
        self._layout, self._fields, self._sheets, self._home = layout, fields, sheets, homes(layout)
        self._whole = [sheet for sheet in sheets if not sheet.skimmed]
        self._found: list[Fact] = []
        self._counts = {name for each in repeats(layout) if each.count for name in each.count.names}

    def true_facts(self) -> tuple[Fact, ...]:
        self._scope(TOP, self._layout, [])
        needless = {(rule, fact.fields) for fact in self._found for rule in _IMPLIED.get(fact.rule, ())}
        return tuple(fact for fact in dict.fromkeys(self._found) if (fact.rule, fact.fields) not in needless)

    def _keep(self, proposed: Iterable[Fact]) -> None:
        for fact in proposed:
            sheets = self._whole if fact.rule in facts.NEED_WHOLE_LISTS else self._sheets
            if all(facts.holds(fact, sheet, self._home) for sheet in sheets):
                self._found.append(fact)

    def _scope(self, scope: str, nodes: Sequence[Node], outer: list[str]) -> None:
        visible = [*outer, *filter(None, [scope])]
        columns: list[str] = []
        rows = [row for sheet in self._sheets for row in sheet.rows(scope)]
        for part in parts(nodes):
            if isinstance(part, Repeat):
                visible = [name for name in visible if all(name in row for row in rows)]
                self._scope(part.index, part.body, visible)
                own = [name for name in parts(part.body) if isinstance(name, str)]
                self._keep(self._of_list(part, own, visible))
                self._keep(self._of_two_lists(own, columns))
                columns += own
            elif having := [row for row in rows if part in row]:
                earlier = [name for name in visible if all(name in row for row in having)]
                self._of_values(scope, part, earlier[-_MOST_VISIBLE:], having)
                self._keep(self._of_cells(part, nodes))
                visible = [*visible, part]

    def _of_values(self, scope: str, name: str, earlier: list[str], rows: list[Row]) -> None:
        field, values = self._fields[name], {row[name] for row in rows}
        if field.pattern:
            self._found.append(Fact(Rule.BETWEEN, scope, (name,), values=(min(values), max(values))))
        if field.alphabet and field.choices:
            return
        general = list(self._bounds(scope, name, earlier, rows))
        self._found += general
        if not field.alphabet and len(values) >= _FEWEST_SPECIAL_VALUES:
            self._keep(Fact(rule, scope, (name,)) for rule in (Rule.PRIME, Rule.POWER_OF_TWO))
        # The first field of a row may say what the others mean, as the kind of a query does.
        key = next((each for each in earlier if self._home[each] == scope and each in self._fields), None)
        if key and scope != TOP and not field.alphabet:
            special = self._by_kind(scope, name, key, [each for each in earlier if each != key], rows)
            self._found += [each for each in special if dataclasses.replace(each, when=None) not in general]

    def _by_kind(
        self, scope: str, name: str, key: str, earlier: list[str], rows: list[Row]
    ) -> Iterator[Fact]:
        field, kinds = self._fields[name], sorted({row[key] for row in rows})
        for kind in kinds if 1 < len(kinds) <= _MOST_KINDS else ():
            matching = [row for row in rows if row[key] == kind]
            found = list(self._bounds(scope, name, earlier, matching))
            least, most = min(row[name] for row in matching), max(row[name] for row in matching)
            if least > field.low:
                found.append(Fact(Rule.AT_LEAST, scope, (name,), Term(offset=least)))
            if most < field.high and not any(each.rule is Rule.AT_MOST for each in found):
                found.append(Fact(Rule.AT_MOST, scope, (name,), Term(offset=most)))
            yield from (dataclasses.replace(each, when=(key, kind)) for each in found)

    def _bounds(self, scope: str, name: str, earlier: list[str], rows: list[Row]) -> Iterator[Fact]:
        field, sizes = self._fields[name], [size_of(row[name]) for row in rows]
        if field.low < 0 < field.high and all(sizes):
            yield Fact(Rule.DIFFERS, scope, (name,))
        uncapped = []
        for other in (each for each in earlier if self._is_comparable(name, each)):
            pairs = set(zip(sizes, (size_of(row[other]) for row in rows), strict=True))
            found = list(self._compared(name, other, pairs))
            yield from (Fact(rule, scope, (name,), term) for rule, term in found)
            if other in self._fields and any(mine > theirs + 1 for mine, theirs in pairs):
                uncapped.append(other)
        for term in map(Term, combinations(uncapped, 2)):
            if len({self._home[each] for each in term.names}) == 1 and _comes_near(
                list(zip(sizes, map(term.of, rows), strict=True))
            ):
                yield Fact(Rule.AT_MOST, scope, (name,), term)

    def _compared(self, name: str, other: str, pairs: set[tuple[int, int]]) -> Iterator[tuple[Rule, Term]]:
        """`pairs` has the values of the two. A bound that follows from their ranges is left out."""
        field, gaps = self._fields[name], {mine - theirs for mine, theirs in pairs}
        low, high = min(theirs for _, theirs in pairs), max(theirs for _, theirs in pairs)
        if (most := max(-_MOST_OFFSET, *gaps)) < _MOST_OFFSET:
            if low + most < field.high or low == high:
                yield Rule.AT_MOST, Term((other,), 1, most)
        elif other in self._fields and _comes_near([(mine, 2 * theirs + 1) for mine, theirs in pairs]):
            yield Rule.AT_MOST, Term((other,), 2, max(-1, *(mine - 2 * theirs for mine, theirs in pairs)))
        if (least := min(_MOST_OFFSET, *gaps)) > -_MOST_OFFSET and high + least > field.low:
            yield Rule.AT_LEAST, Term((other,), 1, least)
        if field.low < 0 and (least := min(1, *map(sum, pairs))) >= 0 and least - low > field.low:
            yield Rule.AT_LEAST, Term((other,), -1, least)
        is_item = self._counts.isdisjoint((name, other)) and other in self._fields and not field.alphabet
        is_own_number = other == self._home[name] and field.high <= high + 1
        for offset in (0,) if is_item else (min(1, max(0, field.low)),) if is_own_number else ():
            if offset not in gaps and min(gaps) < offset < max(gaps):
                yield Rule.DIFFERS, Term((other,), 1, offset)

    def _is_comparable(self, name: str, other: str) -> bool:
        mine, theirs = self._fields[name], self._fields.get(other)
        if theirs is None:
            return not mine.places
        return mine.places == theirs.places and not (theirs.alphabet and theirs.choices)

    def _of_list(self, repeat: Repeat, own: list[str], outer: list[str]) -> Iterator[Fact]:
        scope = repeat.index
        numbers = [name for name in own if not self._fields[name].alphabet]
        for name in own:
            yield from (Fact(rule, scope, (name,)) for rule in (*facts.ORDERS, Rule.DISTINCT))
            if name not in numbers and self._fields[name].low < self._fields[name].high:
                yield Fact(Rule.SAME_LENGTH, scope, (name,))
        for name in numbers:
            yield from self._of_numbers(
                scope, name, [each for each in outer if self._is_comparable(name, each)]
            )
        if len(repeat.body) > 1 or not isinstance(line := repeat.body[0], Line):
            return
        distinct = {fact.fields for fact in self._found if fact.rule is Rule.DISTINCT}
        for names in dict.fromkeys([*pairwise(line.fields), line.fields]):
            known = [set(fact.fields) for fact in self._found if fact.rule is Rule.DISTINCT]
            if len(names) > 1 and not any(each <= set(names) for each in known):
                yield Fact(Rule.DISTINCT, scope, names)
        if numbers and not any((name,) in distinct for name in numbers):
            yield Fact(Rule.EQUALLY_OFTEN, scope, tuple(numbers))
        for pair in pairwise(numbers):
            yield from (Fact(Rule.CHAINED, scope, pair, Term(offset=gap)) for gap in (0, 1))
        for names in [*combinations(numbers, 1), *pairwise(numbers)]:
            yield from self._of_graph(repeat, names)

    def _of_numbers(self, scope: str, name: str, outer: list[str]) -> Iterator[Fact]:
        field, names = self._fields[name], (name,)
        lists = [rows for sheet in self._sheets for _, rows in sheet.lists[scope] if rows]
        if not lists:
            return
        yield Fact(Rule.PERMUTATION, scope, names, Term(offset=field.low))
        # Of a skimmed list, only the two ends were read.
        most = max(sum(facts.column(rows, name)) * (rows[-1][scope] + 1) // len(rows) for rows in lists)
        whole = {sum(facts.column(rows, name)) for sheet in self._whole for _, rows in sheet.lists[scope]}
        if len(whole) == 1:
            totals = (Rule.TOTAL_AT_MOST, Rule.TOTAL_AT_LEAST)
            yield from (Fact(rule, scope, names, Term(offset=min(whole))) for rule in totals)
        elif field.low >= 0 and _LOW_TOTAL * most < field.high * max(rows[-1][scope] + 1 for rows in lists):
            yield Fact(Rule.TOTAL_AT_MOST, scope, names, Term(offset=most))
        if field.low == 0:
            yield Fact(Rule.TOTAL_AT_LEAST, scope, names, Term(offset=1))
        ends = [Term(offset=field.low), Term(offset=field.high)] if field.low < field.high else []
        for other in filter(self._fields.__contains__, outer):
            ends += [Term((other,)), Term((other,), offset=-1)]
            yield Fact(Rule.TOTAL_AT_MOST, scope, names, Term((other,)))
            at_most = Fact(Rule.TOTAL_AT_MOST, scope, names, Term((other,)))
            bounds_items = any(fact.scope == scope and fact.term.names == (other,) for fact in self._found)
            if at_most in self._found or not (other in self._counts or bounds_items):
                yield dataclasses.replace(at_most, rule=Rule.TOTAL_AT_LEAST)
        yield from (
            Fact(rule, scope, names, end) for rule in (Rule.STARTS_WITH, Rule.ENDS_WITH) for end in ends
        )
        if Fact(Rule.ENDS_WITH, scope, names, Term(offset=field.low)) in self._found:
            yield Fact(Rule.ONLY_LAST, scope, names, Term(offset=field.low))

    def _of_graph(self, repeat: Repeat, names: tuple[str, ...]) -> Iterator[Fact]:
        """A vertex is a number that an earlier one, the number of vertices, bounds."""
        scope, lowest = repeat.index, min(self._fields[name].low for name in names)
        caps = [
            {
                fact.term.names
                for fact in self._found
                if (fact.rule, fact.fields, fact.term.factor) == (Rule.AT_MOST, (name,), 1) and not fact.when
                if len(fact.term.names) == 1 and fact.term.names[0] in self._fields
                if self._home[fact.term.names[0]] != scope
            }
            for name in names
        ]
        rows = [row for sheet in self._sheets for row, _ in sheet.lists[scope]]
        tightest = sorted(set.intersection(*caps), key=lambda count: (sum(map(Term(count).of, rows)), count))
        # Where no test has many more edges than vertices, the number of edges may be the tightest bound.
        of_others = [count for count in tightest if not (repeat.count and repeat.count.names == count)]
        for count in dict.fromkeys(tightest[:1] + of_others[:1]):
            for first in (first for first in (0, 1) if first >= lowest or (first == 1 and lowest > 1)):
                last = Term(count, offset=first - 1)
                if len(names) == 1 and repeat.count and repeat.count.names == count:
                    yield Fact(Rule.PARENTS, scope, names, last, (first,))
                elif len(names) == 2 and first == min(1, lowest):
                    yield from (Fact(rule, scope, names, last, (first,)) for rule in facts.OF_GRAPHS)

    def _of_two_lists(self, own: list[str], earlier: list[str]) -> Iterator[Fact]:
        for at, name in enumerate(own):
            for other in [*earlier, *own[:at]][-_MOST_VISIBLE:]:
                mine, theirs = self._fields[name], self._fields[other]
                if bool(mine.alphabet) != bool(theirs.alphabet) or mine.places != theirs.places:
                    continue
                if mine.low > theirs.high or theirs.low > mine.high:
                    continue
                yield from (Fact(rule, self._home[name], (name, other)) for rule in (Rule.AMONG, Rule.APART))
                for pair in () if mine.alphabet or other in own else permutations((name, other)):
                    yield Fact(Rule.TOTAL_WITHIN, self._home[pair[0]], pair)

    def _of_cells(self, name: str, nodes: Sequence[Node]) -> Iterator[Fact]:
        field, scope = self._fields[name], self._home[name]
        is_list = scope != TOP and len(nodes) == 1
        if field.alphabet and not field.choices:
            lengths = Fact(Rule.SAME_LENGTH, scope, (name,))
            is_grid = is_list and not isinstance(nodes[0], Choice) and not field.pattern
            is_grid = is_grid and all(facts.holds(lengths, sheet, self._home) for sheet in self._sheets)
            base = Fact(Rule.SYMMETRIC, scope if is_grid else None, (name,), of_letters=True)
            yield from self._of_symbols(base, field.alphabet, is_grid=is_grid)
        elif is_list:
            span = range(field.low, field.high + 1, field.step)[: _MOST_SYMBOLS + 1]
            around = self._home[scope]
            is_grid = around != TOP and self._is_row_of(around, scope)
            base = Fact(Rule.SYMMETRIC, around if is_grid else scope, (name,))
            yield from self._of_symbols(base, field.choices or span, is_grid=is_grid)

    def _is_row_of(self, outer: str, inner: str) -> bool:
        return [name for name, home in self._home.items() if home == outer] == [inner]

    def _of_symbols(self, base: Fact, symbols: Sequence[int | str], *, is_grid: bool) -> Iterator[Fact]:
        def fact(rule: Rule, *values: int | str, times: int = 0) -> Fact:
            return dataclasses.replace(base, rule=rule, values=values, term=Term(offset=times))

        if is_grid:
            yield base
            for symbol in symbols[:_MOST_SYMBOLS]:
                yield fact(Rule.DIAGONAL, symbol)
                if fact(Rule.DIAGONAL, symbol) in self._found:
                    yield fact(Rule.ONLY_DIAGONAL, symbol)
        if not base.of_letters and len(symbols) > _MOST_KINDS and not self._fields[base.fields[0]].choices:
            # Of many numbers, the lowest may stand for “none”, as the parent of a root does.
            symbols = [each for each in symbols[:1] if each in (-1, 0)]
        elif len(symbols) > _MOST_SYMBOLS:
            if base.of_letters and "0" in symbols:
                yield fact(Rule.NOT_FIRST, "0")
            # Among many letters, one that is not a letter is likely to have a rule.
            symbols = [each for each in symbols if isinstance(each, str) and not each.isalnum()][
                :_MOST_SYMBOLS
            ]
        elif len(symbols) == 1:
            return
        grids = [grid for sheet in self._whole for grid in facts.grids(base, sheet, self._home)]
        for symbol in symbols if grids else ():
            times = {facts.occurrences(grid, symbol) for grid in grids}
            if min(times):
                yield fact(Rule.OCCURS_AT_LEAST, symbol, times=min(*times, _MOST_OCCURRENCES))
            if max(times) <= _MOST_OCCURRENCES or len(times) == 1:
                yield fact(Rule.OCCURS_AT_MOST, symbol, times=max(times))
            yield from (fact(rule, symbol) for rule in (Rule.NOT_FIRST, Rule.NOT_LAST))
            yield from (fact(rule, symbol) for rule in (Rule.NOT_ON_EDGE, Rule.NOT_INSIDE) if is_grid)
        for pair in () if is_grid else combinations(symbols, 2):
            yield from (fact(Rule.LEADS, *pair), fact(Rule.LEADS, *pair[::-1]), fact(Rule.AS_MANY, *pair))


def _comes_near(pairs: Sequence[tuple[int, int]]) -> bool:
    """Whether each value is within its bound, and some value is more than half of it."""
    return all(value <= bound for value, bound in pairs) and any(2 * value > bound for value, bound in pairs)
