"""Learns a shape from tests. Small tests are read whole, and large ones are skimmed or left out.

Reading less can only leave more facts standing and narrower bounds, so it errs on the safe side.
"""

import dataclasses
import math
import string
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

from judge.explaining.shapes import answers, fields, layouts
from judge.explaining.shapes.conjectures import Conjectures
from judge.explaining.shapes.facts import OF_GRAPHS, ORDERS
from judge.explaining.shapes.layouts import Leeway
from judge.explaining.shapes.model import TOP, Field, Node, Rule, Shape, choices, homes, repeats
from judge.explaining.shapes.reading import NUMBER, MisfitError, Reader, Sheet, lines_of
from judge.problem import Problem, Test
from judge.sandbox import MIB

_Item = TypeVar("_Item")
# Its lines, and how many items to read at each end of a list, with 0 for all.
_Test = tuple[list[bytes], int]

_WHOLE_BYTES = 300 << 10
_SKIMMED_BYTES = 16 * MIB
_MOST_SKIMMED_TESTS = 40
_KEPT = 64
_LONGEST_RANKED = 1000
_LAYOUT_TESTS, _RANKING_TESTS = 24, 12
# With more numbers than this among a list's words, something unseen says which is which.
_MIXED_SHARE = 0.1
_ANSWER_BYTES = 4096
_LEEWAYS = (Leeway.DOUBLED_LINES, ~Leeway.UNCOUNTED_WORDS, ~Leeway(0))
_TELLING_RULES = (Rule.TREE, Rule.PERMUTATION, Rule.PARENTS)
_TYING_RULES = (*_TELLING_RULES, *ORDERS, Rule.EQUALLY_OFTEN, Rule.CONNECTED, Rule.DISTINCT, Rule.SIMPLE)


def from_problem(problem: Problem) -> Shape | None:
    # The bounds of a lone test are the test itself.
    return from_tests(problem.tests()) if len({test.input for test in problem.tests()}) > 1 else None


def from_tests(tests: Iterable[Test]) -> Shape | None:
    paths = {test.input: test.answer for test in tests}
    sizes = {path: path.stat().st_size for path in paths}
    small: list[Path] = []
    large: list[Path] = []
    room = _WHOLE_BYTES
    for path in sorted(sizes, key=sizes.__getitem__):
        room -= sizes[path]
        (small if room >= 0 else large).append(path)
    skimmed, room = [], _SKIMMED_BYTES
    for path in _spread(large, _MOST_SKIMMED_TESTS):
        if sizes[path] <= room:
            skimmed.append(path)
            room -= sizes[path]
    shape = learn([path.read_bytes() for path in small], [path.read_bytes() for path in skimmed])
    return shape and dataclasses.replace(shape, answers=answers.learned(map(_start_of, paths.values())))


def learn(inputs: Sequence[bytes], skimmed: Sequence[bytes] = ()) -> Shape | None:
    """None if no layout reads them all."""
    # An empty file fits only a layout with no counts, and the others would lose theirs by it.
    tests = [(lines_of(given), 0) for given in sorted(dict.fromkeys(inputs), key=len) if given.strip()]
    tests += [(lines_of(given), _KEPT) for given in skimmed]
    for leeway in _LEEWAYS if tests else ():
        if shape := _likeliest(tests, leeway):
            apart = _hides_two_lists(shape) and _likeliest(tests, leeway & ~Leeway.DOUBLED_LINES)
            return apart or shape
    return None


def _likeliest(tests: Sequence[_Test], leeway: Leeway) -> Shape | None:
    sample = [lines for lines, _ in _spread(tests, _LAYOUT_TESTS)]
    found = layouts.simplest(sample, leeway)
    if misfit := next((lines for lines, _ in tests if found and not _reads(found[0], lines)), None):
        found = layouts.simplest([misfit, *sample], leeway)
    shapes = (_with_facts(layout, tests) for layout in _likeliest_first(found, tests))
    return next(filter(None, shapes), None)


def _hides_two_lists(shape: Shape) -> bool:
    """2N lines that no fact ties together are likelier two lists, each with rules of its own."""
    tied = {fact.scope for fact in shape.facts if fact.rule in _TYING_RULES}
    return any(
        each.count and each.count.factor == 2 and each.index not in tied for each in repeats(shape.layout)
    )


def _reads(layout: Sequence[Node], lines: list[bytes]) -> bool:
    try:
        Reader(lines, keep=_KEPT).whole(layout)
    except MisfitError:
        return False
    return True


def _with_facts(layout: tuple[Node, ...], tests: Sequence[_Test]) -> Shape | None:
    lists = list(repeats(layout))
    counts = {name for repeat in lists if repeat.count for name in repeat.count.names}
    keys = {choice.key for choice in choices(layout)}
    try:
        sheets = [Reader(lines, keep=keep).whole(layout) for lines, keep in tests]
        kinds = {
            name: fields.learned(
                name,
                [list(sheet.rows(home)) for sheet in sheets],
                is_key=name in keys,
                is_count=name in counts,
            )
            for name, home in homes(layout).items()
            if name.isupper()
        }
        sheets = [Reader(lines, kinds, keep).whole(layout) for lines, keep in tests]
    except MisfitError:
        return None
    found = Conjectures(layout, kinds, sheets).true_facts()
    for fact in (fact for fact in found if fact.rule in OF_GRAPHS or fact.rule is Rule.PARENTS):
        # Any vertex can be an edge's end, although a skimmed test may not show it.
        last = kinds[fact.term.names[0]].high + fact.term.offset
        kinds |= {
            name: dataclasses.replace(kinds[name], high=max(last, kinds[name].high)) for name in fact.fields
        }
    return Shape(layout, kinds, found, doubtful=_is_doubtful(layout, kinds, sheets))


def _likeliest_first(found: list[tuple[Node, ...]], tests: Sequence[_Test]) -> list[tuple[Node, ...]]:
    """Where lists of one width follow each other, the facts and the ranges show where the first ends."""
    few = [
        (lines, keep or _KEPT * (len(lines) > _LONGEST_RANKED))
        for lines, keep in _spread(tests, _RANKING_TESTS)
    ]
    shapes = [shape for layout in found if (shape := _with_facts(layout, few))] if len(found) > 1 else []
    return [shape.layout for shape in sorted(shapes, key=lambda each: _demerit(each, few))] or found


def _demerit(shape: Shape, tests: Sequence[_Test]) -> tuple[int, int, int, float]:
    offsets = sum(abs(each.count.offset) for each in repeats(shape.layout) if each.count and each.count.names)
    sheets, home = (
        [Reader(lines, keep=keep).whole(shape.layout) for lines, keep in tests],
        homes(shape.layout),
    )
    bits = [
        _bits([row[name] for row in rows], field)
        for name, field in shape.fields.items()
        for sheet in sheets
        if (rows := [row for row in sheet.rows(home[name]) if name in row])
    ]
    telling, tying = (
        sum(fact.rule in rules for fact in shape.facts) for rules in (_TELLING_RULES, _TYING_RULES)
    )
    return -telling, offsets, -tying, sum(bits)


def _bits(values: list[int | str], field: Field) -> float:
    """How much one test's values of a field vary. A list that took in another's items varies more."""
    if field.alphabet or field.places:
        return math.log2(len(set("".join(map(str, values)))) * len({len(str(value)) for value in values}))
    return math.log2(1 + max(map(int, values)) - min(map(int, values)))


def _is_doubtful(layout: Sequence[Node], kinds: Mapping[str, Field], sheets: Sequence[Sheet]) -> bool:
    """Whether some number may have a meaning that was not found."""
    home = homes(layout)
    order, uncounted = list(home), [repeat.index for repeat in repeats(layout) if repeat.count is None]
    for name, field in kinds.items():
        if not field.alphabet:
            if any(order.index(name) < order.index(index) for index in uncounted) or (
                home[name] in uncounted and home[home[name]] in uncounted
            ):
                return True
        elif home[name] != TOP and not field.choices and field.alphabet.strip(string.digits):
            values = [row[name] for sheet in sheets for row in sheet.rows(home[name]) if name in row]
            numbers = sum(bool(NUMBER.fullmatch(value)) for value in values)
            if numbers > (0 if home[name] in uncounted else _MIXED_SHARE * len(values)):
                return True
    return False


def _spread(items: Sequence[_Item], most: int) -> list[_Item]:
    """Evenly, and with both ends."""
    if len(items) <= most:
        return list(items)
    return [items[at * (len(items) - 1) // (most - 1)] for at in range(most)]


def _start_of(answer: Path) -> bytes:
    with open(answer, "rb") as file:
        start = file.read(_ANSWER_BYTES)
    return start if len(start) < _ANSWER_BYTES else start.rsplit(None, 1)[0] if start.strip() else start
