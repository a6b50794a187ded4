"""Says whether a fact holds in an input, and whether an input has the whole shape."""

import operator
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Any

from judge.explaining.shapes import graphs
from judge.explaining.shapes.model import Fact, Row, Rule, Shape, homes, rows_key, size_of
from judge.explaining.shapes.reading import Sheet, read

Grid = Sequence[Sequence[Any]]

_WITNESSES = (2, 3, 5, 7, 11, 13)

ORDERS = {
    Rule.INCREASING: operator.lt,
    Rule.NEVER_FALLING: operator.le,
    Rule.DECREASING: operator.gt,
    Rule.NEVER_RISING: operator.ge,
}
OF_VALUES: dict[Rule, Callable[[Fact, Any, Row], bool]] = {
    Rule.AT_MOST: lambda fact, value, row: size_of(value) <= fact.term.of(row),
    Rule.AT_LEAST: lambda fact, value, row: size_of(value) >= fact.term.of(row),
    Rule.DIFFERS: lambda fact, value, row: size_of(value) != fact.term.of(row),
    Rule.PRIME: lambda _, value, __: is_prime(value),
    Rule.POWER_OF_TWO: lambda _, value, __: value > 0 and value.bit_count() == 1,
    Rule.BETWEEN: lambda fact, value, _: fact.values[0] <= value <= fact.values[1],
}
_OF_COLUMNS: dict[Rule, Callable[[Fact, list[Any], Row], bool]] = {
    Rule.PERMUTATION: lambda fact, values, _: (
        sorted(values) == list(range(fact.term.offset, fact.term.offset + len(values)))
    ),
    Rule.SAME_LENGTH: lambda _, values, __: len(set(map(len, values))) <= 1,
    Rule.STARTS_WITH: lambda fact, values, row: values[:1] in ([], [fact.term.of(row)]),
    Rule.ENDS_WITH: lambda fact, values, row: values[-1:] in ([], [fact.term.of(row)]),
    Rule.ONLY_LAST: lambda fact, values, _: fact.term.offset not in values[:-1],
    Rule.TOTAL_AT_MOST: lambda fact, values, row: sum(map(size_of, values)) <= fact.term.of(row),
    Rule.TOTAL_AT_LEAST: lambda fact, values, row: sum(map(size_of, values)) >= fact.term.of(row),
}
OF_TWO_COLUMNS: dict[Rule, Callable[[list[Any], list[Any]], bool]] = {
    Rule.TOTAL_WITHIN: lambda one, other: sum(one) <= sum(other),
    Rule.AMONG: lambda one, other: set(one) <= set(other),
    Rule.APART: lambda one, other: set(one).isdisjoint(other),
}
OF_GRAPHS: dict[Rule, Callable[[Sequence[graphs.Edge], int, int], bool]] = {
    Rule.SIMPLE: lambda edges, _, __: graphs.is_simple(edges),
    Rule.CONNECTED: graphs.is_connected,
    Rule.TREE: graphs.is_tree,
    Rule.ACYCLIC: lambda edges, _, __: graphs.is_acyclic(edges),
    Rule.ROOTED: graphs.is_rooted,
    Rule.PASSABLE: lambda edges, first, last: last in graphs.reached(edges, first),
}
OF_CELLS: dict[Rule, Callable[[Fact, Grid], bool]] = {
    Rule.OCCURS_AT_LEAST: lambda fact, grid: occurrences(grid, fact.values[0]) >= fact.term.offset,
    Rule.OCCURS_AT_MOST: lambda fact, grid: occurrences(grid, fact.values[0]) <= fact.term.offset,
    Rule.NOT_FIRST: lambda fact, grid: grid[0][0] not in fact.values,
    Rule.NOT_LAST: lambda fact, grid: grid[-1][-1] not in fact.values,
    Rule.NOT_ON_EDGE: lambda fact, grid: (
        not occurrences([grid[0], grid[-1], [row[at] for row in grid for at in (0, -1)]], fact.values[0])
    ),
    Rule.NOT_INSIDE: lambda fact, grid: not occurrences([row[1:-1] for row in grid[1:-1]], fact.values[0]),
    Rule.LEADS: lambda fact, grid: all(
        lead >= 0
        for lead in accumulate(
            (cell == fact.values[0]) - (cell == fact.values[1]) for row in grid for cell in row
        )
    ),
    Rule.AS_MANY: lambda fact, grid: occurrences(grid, fact.values[0]) == occurrences(grid, fact.values[1]),
    Rule.SYMMETRIC: lambda _, grid: list(map(tuple, grid)) == list(zip(*grid, strict=False)),
    Rule.ONLY_DIAGONAL: lambda fact, grid: all(
        cell != fact.values[0] or x == y for y, row in enumerate(grid) for x, cell in enumerate(row)
    ),
    Rule.DIAGONAL: lambda fact, grid: all(
        len(row) == len(grid) and row[at] == fact.values[0] for at, row in enumerate(grid)
    ),
}
# These may hold in a list although they fail in its two ends, so a skimmed test cannot refute them.
NEED_WHOLE_LISTS = frozenset(
    {
        *(Rule.PERMUTATION, Rule.EQUALLY_OFTEN, Rule.TOTAL_AT_LEAST, Rule.TOTAL_WITHIN, Rule.AMONG),
        *(Rule.CONNECTED, Rule.TREE, Rule.ROOTED, Rule.PASSABLE, Rule.PARENTS),
        *(Rule.OCCURS_AT_LEAST, Rule.LEADS, Rule.AS_MANY, Rule.SYMMETRIC, Rule.DIAGONAL, Rule.ONLY_DIAGONAL),
    }
)


def admits(shape: Shape, given: bytes) -> bool:
    """Whether the input keeps everything that the shape says."""
    if (sheet := read(shape, given)) is None:
        return False
    home = homes(shape.layout)
    return all(
        field.holds(row[name])
        for name, field in shape.fields.items()
        for row in sheet.rows(home[name])
        if name in row
    ) and all(holds(fact, sheet, home) for fact in shape.facts)


def holds(fact: Fact, sheet: Sheet, home: Mapping[str, str]) -> bool:
    if fact.rule in OF_CELLS:
        return all(OF_CELLS[fact.rule](fact, grid) for grid in grids(fact, sheet, home))
    assert fact.scope is not None
    if fact.rule in OF_VALUES:
        return all(holds_in_row(fact, row) for row in sheet.rows(fact.scope))
    return all(_holds_in_list(fact, around, rows, home) for around, rows in sheet.lists[fact.scope])


def applies(fact: Fact, row: Row) -> bool:
    return fact.when is None or row.get(fact.when[0]) == fact.when[1]


def holds_in_row(fact: Fact, row: Row) -> bool:
    name = fact.fields[0]
    return name not in row or not applies(fact, row) or OF_VALUES[fact.rule](fact, row[name], row)


def column(rows: Sequence[Row], name: str) -> list[Any]:
    return [row[name] for row in rows if name in row]


def grids(fact: Fact, sheet: Sheet, home: Mapping[str, str]) -> Iterator[Grid]:
    name = fact.fields[0]
    if fact.scope is None:
        yield from ([row[name]] for row in sheet.rows(home[name]) if name in row)
        return
    for _, rows in sheet.lists[fact.scope]:
        grid = column(rows, name)
        if home[name] != fact.scope:
            grid = [column(inner, name) for inner in column(rows, rows_key(home[name]))]
        elif not fact.of_letters:
            grid = [grid]
        if grid and all(grid):
            yield grid


def occurrences(grid: Grid, symbol: int | str) -> int:
    return sum(row.count(symbol) for row in grid)


def is_prime(number: int) -> bool:
    """Fermat's test, which the rare number that deceives it passes in the tests and in a case alike."""
    if number in _WITNESSES:
        return True
    return number > 1 and all(number % base and pow(base, number - 1, number) == 1 for base in _WITNESSES)


def _holds_in_list(fact: Fact, around: Row, rows: list[Row], home: Mapping[str, str]) -> bool:
    rule, values = fact.rule, column(rows, fact.fields[0])
    if rule in ORDERS:
        return all(map(ORDERS[rule], values, values[1:]))
    if rule in _OF_COLUMNS:
        return _OF_COLUMNS[rule](fact, values, around)
    if rule in OF_TWO_COLUMNS:
        other = around.get(rows_key(home[fact.fields[1]]), [])
        return OF_TWO_COLUMNS[rule](values, column(other, fact.fields[1]))
    items: list[Any] = list(zip(*(column(rows, name) for name in fact.fields), strict=False))
    if rule is Rule.DISTINCT:
        return len(set(items)) == len(items)
    if rule is Rule.EQUALLY_OFTEN:
        return len(set(Counter(value for item in items for value in item).values())) <= 1
    if rule is Rule.CHAINED:
        return all(before[1] + fact.term.offset <= after[0] for before, after in pairwise(items))
    first, last = int(fact.values[0]), fact.term.of(around)
    if rule is Rule.PARENTS:
        return graphs.is_tree(
            [edge for edge in graphs.of_parents(values, last) if edge[0] >= first], first, last
        )
    return OF_GRAPHS[rule](items, first, last)
