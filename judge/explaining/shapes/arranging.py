"""Turns a list of random rows into one that keeps the facts on the list: sorted, a tree, a fenced grid."""

import dataclasses
import random
from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import Any

from judge.explaining.shapes import facts
from judge.explaining.shapes.graphs import Edge
from judge.explaining.shapes.model import Fact, Field, Repeat, Row, Rule, Shape, choices, homes, rows_key

_FEW_VERTICES = 50
_FEW_SYMBOLS = 4


def arrange(shape: Shape, repeat: Repeat, around: Row, chance: random.Random) -> None:
    rows: list[Row] = around[rows_key(repeat.index)]
    own = [fact for fact in shape.facts if fact.scope == repeat.index and fact.rule not in facts.OF_VALUES]
    # A row cannot change its kind, since its other fields follow from that.
    keys = {choice.key for choice in choices(repeat.body)}
    if not (own := [fact for fact in own if keys.isdisjoint(fact.fields)]):
        return
    home = homes(shape.layout)
    for fact in own:
        if fact.rule not in facts.OF_CELLS and fact.rule not in facts.OF_GRAPHS:
            _fill_in(fact, rows, around, shape, home, chance)
    for names in dict.fromkeys(fact.fields for fact in own if fact.rule in facts.OF_GRAPHS):
        edges = [row for row in rows if names[0] in row]
        _graph([fact for fact in shape.facts if fact.fields[0] in names], names, edges, around, chance)
    for name in dict.fromkeys(fact.fields[0] for fact in own if fact.rule in facts.OF_CELLS):
        of_cells = [fact for fact in own if fact.rule in facts.OF_CELLS and fact.fields == (name,)]
        _paint(of_cells, rows, shape.fields[name], home[name], chance)
    for fact in reversed(own):
        name = fact.fields[0]
        if fact.rule in facts.ORDERS and all(name in row for row in rows):
            falls = fact.rule in (Rule.DECREASING, Rule.NEVER_RISING)
            if sum(each.rule in facts.ORDERS for each in own) > 1:
                _put(rows, name, sorted(facts.column(rows, name), reverse=falls))
            else:
                rows.sort(key=lambda row: row[name], reverse=falls)
    for fact in own:
        if fact.rule in (Rule.STARTS_WITH, Rule.ENDS_WITH):
            rows[0 if fact.rule is Rule.STARTS_WITH else -1][fact.fields[0]] = fact.term.of(around)


def _fill_in(
    fact: Fact, rows: list[Row], around: Row, shape: Shape, home: dict[str, str], chance: random.Random
) -> None:
    name, rule = fact.fields[0], fact.rule
    rows = [row for row in rows if name in row]
    values, field = facts.column(rows, name), shape.fields[name]
    if not rows:
        return
    if rule is Rule.PERMUTATION:
        _put(rows, name, chance.sample(range(fact.term.offset, fact.term.offset + len(rows)), len(rows)))
    elif rule is Rule.SAME_LENGTH:
        _put(rows, name, [(word * len(values[0]))[: len(values[0])] for word in values])
    elif rule is Rule.AMONG:
        other = facts.column(around.get(rows_key(home[fact.fields[1]]), []), fact.fields[1])
        if other and not set(values) <= set(other):
            again = (
                chance.sample(other, len(rows))
                if len(other) == len(rows)
                else chance.choices(other, k=len(rows))
            )
            _put(rows, name, again)
    elif rule is Rule.CHAINED:
        ends = sorted(row[each] for row in rows for each in fact.fields)
        _put(rows, name, ends[::2])
        _put(rows, fact.fields[1], ends[1::2])
    elif rule is Rule.PARENTS:
        if not any(
            x.rule is Rule.AT_MOST and x.fields == (name,) and fact.scope in x.term.names for x in shape.facts
        ):
            first, last = int(fact.values[0]), fact.term.of(around)
            parents = {child: parent for parent, child in _tree(_shuffled(first, last, chance), chance)}
            children = range(last - len(rows) + 1, last + 1)
            _put(rows, name, [parents.get(child, min(field.low, child)) for child in children])
    elif rule in (Rule.TOTAL_AT_LEAST, Rule.TOTAL_AT_MOST):
        spare, used = fact.term.of(around) - field.low * len(rows), sum(values) - field.low * len(rows)
        if spare < 0 or (used >= spare if rule is Rule.TOTAL_AT_LEAST else used <= spare):
            return
        if rule is Rule.TOTAL_AT_LEAST or dataclasses.replace(fact, rule=Rule.TOTAL_AT_LEAST) in shape.facts:
            cuts = [0, *sorted(chance.randint(0, spare) for _ in rows[1:]), spare]
            _put(rows, name, [field.low + after - before for before, after in pairwise(cuts)])
        else:
            _put(rows, name, [field.low + (value - field.low) * spare // used for value in values])


def _put(rows: Sequence[Row], name: str, values: Sequence[Any]) -> None:
    for row, value in zip(rows, values, strict=False):
        row[name] = value


def _shuffled(first: int, last: int, chance: random.Random) -> list[int]:
    """The first vertex stays first."""
    return [first, *chance.sample(range(first + 1, last + 1), max(0, last - first))]


def _tree(order: Sequence[int], chance: random.Random) -> list[Edge]:
    """From a path to a bush."""
    reach = chance.choice((1, 2, len(order), len(order)))
    return [(order[chance.randrange(max(0, at - reach), at)], order[at]) for at in range(1, len(order))]


def _graph(
    own: list[Fact], names: tuple[str, ...], rows: list[Row], around: Row, chance: random.Random
) -> None:
    stated = [fact for fact in own if fact.fields == names and fact.rule in facts.OF_GRAPHS]
    rules, first, last = {fact.rule for fact in stated}, int(stated[0].values[0]), stated[0].term.of(around)
    if not 0 < last - first <= max(len(rows), _FEW_VERTICES):
        return
    # The second end may be bound to be the larger, or the smaller.
    bound = {fact.rule for fact in own if fact.fields == names[1:] and fact.term.names == names[:1]}
    rising, falling = Rule.AT_LEAST in bound, Rule.AT_MOST in bound
    order = list(range(first, last + 1)) if rising or falling else _shuffled(first, last, chance)
    edges = _tree(order, chance) if rules & {Rule.CONNECTED, Rule.TREE, Rule.ROOTED} else []
    if Rule.PASSABLE in rules and not edges and rows:
        stops = [vertex for vertex in order[1:] if vertex != last][: chance.randrange(len(rows))]
        edges = list(pairwise([first, *stops, last]))
        order = order if rising or falling else list(dict.fromkeys([first, *stops, last, *order]))
    known, missing = set(edges), max(0, len(rows) - len(edges))
    if len(order) <= _FEW_VERTICES:
        spare = [edge for edge in combinations(order, 2) if edge not in known]
        chance.shuffle(spare)
    else:
        places = (sorted(chance.sample(range(len(order)), 2)) for _ in range(2 * missing))
        spare = [edge for edge in dict.fromkeys((order[x], order[y]) for x, y in places) if edge not in known]
    if Rule.SIMPLE not in rules and Rule.TREE not in rules:
        spare = [(row[names[0]], row[names[1]]) for row in rows] if Rule.ACYCLIC not in rules else spare * 2
    keeps_way = rising or falling or Rule.ACYCLIC in rules
    turned = [edge if keeps_way or chance.random() < 0.5 else edge[::-1] for edge in spare[:missing]]
    if not (keeps_way or rules & {Rule.ROOTED, Rule.PASSABLE}):
        edges = [chance.choice((edge, edge[::-1])) for edge in edges]
    edges += turned
    chance.shuffle(edges)
    for row, edge in zip(rows, edges, strict=False):
        row[names[0]], row[names[1]] = sorted(edge, reverse=falling) if rising or falling else edge


def _paint(own: list[Fact], rows: list[Row], field: Field, home: str, chance: random.Random) -> None:
    name = own[0].fields[0]
    symbols: Sequence[Any] = field.choices or field.alphabet or range(field.low, field.high + 1, field.step)
    if own[0].of_letters:
        grid = repainted([list(row[name]) for row in rows], own, symbols, chance)
        _put(rows, name, ["".join(letters) for letters in grid])
        return
    lists = [rows] if home == own[0].scope else facts.column(rows, rows_key(home))
    lists = [[row for row in each if name in row] for each in lists]
    grid = [facts.column(each, name) for each in lists]
    if symbols[_FEW_SYMBOLS:] and not field.choices:
        # Those that were drawn keep the bounds that other fields set.
        symbols = sorted(set().union(*grid, *(fact.values for fact in own)))
    grid = repainted(grid, own, symbols, chance)
    for each, values in zip(lists, grid, strict=True):
        _put(each, name, values)


def repainted(
    grid: list[list[Any]], own: Sequence[Fact], symbols: Sequence[Any], chance: random.Random
) -> list[list[Any]]:
    """Changes the cells that break the rules of cells."""
    if not all(grid) or all(facts.OF_CELLS[fact.rule](fact, grid) for fact in own):
        return grid
    stated = {(fact.rule, *fact.values): fact.term.offset for fact in own}
    cells = [(y, x) for y, row in enumerate(grid) for x in range(len(row))]

    def allows(symbol: Any, y: int, x: int) -> bool:
        on_edge = y in (0, len(grid) - 1) or x in (0, len(grid[y]) - 1)
        rules = [Rule.NOT_ON_EDGE if on_edge else Rule.NOT_INSIDE]
        rules += [Rule.NOT_FIRST] * ((y, x) == cells[0]) + [Rule.NOT_LAST] * ((y, x) == cells[-1])
        rules += [Rule.ONLY_DIAGONAL] * (x != y)
        return not any((rule, symbol) in stated for rule in rules)

    common = [symbol for symbol in symbols if (Rule.OCCURS_AT_MOST, symbol) not in stated]
    for y, x in cells:
        if (Rule.OCCURS_AT_MOST, grid[y][x]) in stated or not allows(grid[y][x], y, x):
            grid[y][x] = chance.choice([each for each in common if allows(each, y, x)] or symbols)
    free = chance.sample(cells, len(cells))
    for symbol in symbols:
        least = stated.get((Rule.OCCURS_AT_LEAST, symbol), 0)
        wanted = chance.randint(least, max(least, stated.get((Rule.OCCURS_AT_MOST, symbol), 0)))
        for y, x in [cell for cell in free if allows(symbol, *cell)][:wanted] if wanted else ():
            grid[y][x] = symbol
            free.remove((y, x))
    for fact in own:
        if fact.rule is Rule.LEADS:
            _lead(grid[0], *fact.values, even=any(each.rule is Rule.AS_MANY for each in own))
        elif fact.rule in (Rule.SYMMETRIC, Rule.DIAGONAL) and all(len(row) == len(grid) for row in grid):
            for y, x in cells:
                if fact.rule is Rule.SYMMETRIC or x == y:
                    grid[y][x] = fact.values[0] if fact.values else grid[min(x, y)][max(x, y)]
    return grid


def _lead(cells: list[Any], opening: Any, closing: Any, *, even: bool) -> None:
    places, lead = [at for at, cell in enumerate(cells) if cell in (opening, closing)], 0
    for done, at in enumerate(places):
        if not lead or (even and lead >= len(places) - done):
            cells[at] = closing if lead else opening
        lead += 1 if cells[at] == opening else -1
