"""Groups for the formats that give points to single tests, and share tests between groups."""

import dataclasses
import itertools
from collections.abc import Iterable, Sequence
from fractions import Fraction

from judge.problem import Group, Test


def by_equal_points(worths: Sequence[tuple[Test, Fraction]], first_number: int = 1) -> list[Group]:
    """One group for each run of tests that are worth the same, named by their places, as 3-7."""
    groups, first = [], first_number
    for worth, run in itertools.groupby(worths, key=lambda each: each[1]):
        tests = tuple(test for test, _ in run)
        last = first + len(tests) - 1
        name = str(first) if first == last else f"{first}-{last}"
        groups.append(Group(name, worth * len(tests), tests, scoring="each"))
        first = last + 1
    return groups


def with_own_names(groups: Iterable[Group]) -> tuple[Group, ...]:
    """A test keeps its name where it first appears, and is GROUP/NAME after that."""
    taken: set[str] = set()

    def named(group: Group, test: Test) -> Test:
        numbered = (f"{group.name}/{test.name}-{number}" for number in itertools.count(2))
        names = itertools.chain((test.name, f"{group.name}/{test.name}"), numbered)
        taken.add(name := next(name for name in names if name not in taken))
        return dataclasses.replace(test, name=name)

    return tuple(
        dataclasses.replace(group, tests=tuple(named(group, test) for test in group.tests))
        for group in groups
    )
