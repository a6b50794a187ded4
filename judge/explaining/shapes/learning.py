"""Learns a shape from tests. Small tests are read whole, and large ones are skimmed or left out.

Reading less can only leave more facts standing and narrower bounds, so it errs on the safe side.
"""

import dataclasses
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TypeVar

from judge.explaining.shapes import answers, fields, layouts
from judge.explaining.shapes.conjectures import Conjectures
from judge.explaining.shapes.facts import OF_GRAPHS, OF_VALUES
from judge.explaining.shapes.model import Node, Rule, Shape, choices, homes, repeats
from judge.explaining.shapes.reading import MisfitError, Reader, lines_of
from judge.problem import Problem, Test
from judge.sandbox import MIB

_Item = TypeVar("_Item")

_WHOLE_BYTES = 300 << 10
_SKIMMED_BYTES = 16 * MIB
_MOST_SKIMMED_TESTS = 40
_KEPT = 64
_LAYOUT_TESTS = 24
_ANSWER_BYTES = 4096
_TELLING_RULES = (Rule.TREE, Rule.PERMUTATION, Rule.PARENTS)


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
    sample = [lines for lines, _ in _spread(tests, _LAYOUT_TESTS)]
    for uncounted in (False, True) if tests else ():
        found = layouts.simplest(sample, uncounted=uncounted)
        if misfit := next((lines for lines, _ in tests if found and not _reads(found[0], lines)), None):
            found = layouts.simplest([misfit, *sample], uncounted=uncounted)
        if shapes := [shape for layout in found if (shape := _with_facts(layout, tests))]:
            # Where lists of one width follow each other, the facts show where the first ends.
            return max(shapes, key=_merit)
    return None


def _reads(layout: Sequence[Node], lines: list[bytes]) -> bool:
    try:
        Reader(lines, keep=_KEPT).whole(layout)
    except MisfitError:
        return False
    return True


def _with_facts(layout: tuple[Node, ...], tests: Sequence[tuple[list[bytes], int]]) -> Shape | None:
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
    order = list(homes(layout))
    doubtful = any(
        name in kinds and not kinds[name].alphabet
        for repeat in lists
        if repeat.count is None
        for name in order[: order.index(repeat.index)]
    )
    found = Conjectures(layout, kinds, sheets).true_facts()
    for fact in (fact for fact in found if fact.rule in OF_GRAPHS or fact.rule is Rule.PARENTS):
        # Any vertex can be an edge's end, although a skimmed test may not show it.
        last = kinds[fact.term.names[0]].high + fact.term.offset
        kinds |= {
            name: dataclasses.replace(kinds[name], high=max(last, kinds[name].high)) for name in fact.fields
        }
    return Shape(layout, kinds, found, doubtful=doubtful)


def _merit(shape: Shape) -> tuple[int, int, int]:
    rules = [fact.rule for fact in shape.facts]
    offsets = sum(abs(each.count.offset) for each in repeats(shape.layout) if each.count and each.count.names)
    return (
        sum(rule in _TELLING_RULES for rule in rules),
        -offsets,
        sum(rule in OF_GRAPHS or rule in OF_VALUES or rule is Rule.DISTINCT for rule in rules),
    )


def _spread(items: Sequence[_Item], most: int) -> list[_Item]:
    """Evenly, and with both ends."""
    if len(items) <= most:
        return list(items)
    return [items[at * (len(items) - 1) // (most - 1)] for at in range(most)]


def _start_of(answer: Path) -> bytes:
    with open(answer, "rb") as file:
        start = file.read(_ANSWER_BYTES)
    return start if len(start) < _ANSWER_BYTES else start.rsplit(None, 1)[0] if start.strip() else start
