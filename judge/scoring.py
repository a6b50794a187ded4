"""How tests turn into points: a tree of groups. Scores are exact fractions until they are shown."""

import dataclasses
import math
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from judge.verdicts import Verdict

Mark = tuple[Verdict, Fraction]

# Programs and settings write scores rounded, so a third of 100 may come out a little too high.
SCORE_SLACK = Fraction(1, 10**4)

_BY_SEVERITY = (
    Verdict.JE,
    Verdict.RTE,
    Verdict.MLE,
    Verdict.TLE,
    Verdict.OLE,
    Verdict.WA,
    Verdict.SKIPPED,
    Verdict.AC,
)
SCORES: dict[str, Callable[[Sequence[Fraction]], Fraction]] = {
    "sum": lambda scores: sum(scores, Fraction()),
    "avg": lambda scores: sum(scores, Fraction()) / len(scores),
    "min": min,
    "max": max,
}
VERDICTS: dict[str, Callable[[Sequence[Verdict]], Verdict]] = {
    "first_error": lambda verdicts: next((each for each in verdicts if each is not Verdict.AC), Verdict.AC),
    "worst_error": lambda verdicts: min(verdicts, key=_BY_SEVERITY.index),
    "always_accept": lambda _: Verdict.AC,
}


@dataclass(frozen=True)
class Leaf:
    """A test. A checker may give it another score than `worth`; when `capped`, not a higher one."""

    test: str
    worth: Fraction
    if_rejected: Fraction = Fraction(0)
    capped: bool = True


@dataclass(frozen=True)
class ThresholdLeaf(Leaf):
    """A test whose checker gives a measure, such as a number of moves. It passes with at most `threshold`."""

    threshold: Fraction = Fraction(1)


@dataclass(frozen=True)
class Node:
    """A group. It is skipped unless the nodes that it `requires` were accepted.

    With `all_or_nothing`, that is its score if it is accepted. With `grader_arguments`, the problem's own
    grader combines the children. With `last_only`, the earlier children are run but do not count.
    With `only_if_accepted`, it scores nothing under any other verdict.
    """

    name: str
    children: "tuple[Node | Leaf, ...]"
    scores: str = "sum"
    verdicts: str = "first_error"
    stops_at_failure: bool = False
    accept_if_any: bool = False
    last_only: bool = False
    requires: tuple[str, ...] = ()
    all_or_nothing: Fraction | None = None
    grader_arguments: tuple[str, ...] | None = None
    only_if_accepted: bool = False

    def leaves(self) -> Iterator[Leaf]:
        for child in self.children:
            yield from child.leaves() if isinstance(child, Node) else [child]

    def without(self, tests: Container[str]) -> "Node":
        children = (
            child.without(tests) if isinstance(child, Node) else child
            for child in self.children
            if isinstance(child, Node) or child.test not in tests
        )
        return dataclasses.replace(self, children=tuple(children))

    def combine(self, marks: Sequence[Mark]) -> Mark:
        if not marks:
            return Verdict.AC, Fraction(0)
        verdicts, scores = zip(*(marks[-1:] if self.last_only else marks), strict=True)
        accepted = self.accept_if_any and Verdict.AC in verdicts
        verdict = Verdict.AC if accepted else VERDICTS[self.verdicts](verdicts)
        if self.all_or_nothing is not None:
            return verdict, self.all_or_nothing * (verdict is Verdict.AC)
        return verdict, SCORES[self.scores](scores)


@dataclass(frozen=True)
class _Product(Node):
    """Each test keeps its own share of the points that the others have left."""

    def combine(self, marks: Sequence[Mark]) -> Mark:
        verdict, smallest = super().combine(marks)
        if not smallest:
            return verdict, smallest
        points = next(self.leaves()).worth
        return verdict, points * math.prod(score / points for _, score in marks)


def _smallest(name: str, points: Fraction, tests: Sequence[str]) -> Node:
    return Node(name, tuple(Leaf(test, points) for test in tests), scores="min", stops_at_failure=True)


def _shared(name: str, points: Fraction, tests: Sequence[str]) -> Node:
    return Node(name, tuple(Leaf(test, points / len(tests)) for test in tests))


def _multiplied(name: str, points: Fraction, tests: Sequence[str]) -> Node:
    return _Product(**vars(_smallest(name, points, tests)))


def _best(name: str, points: Fraction, tests: Sequence[str]) -> Node:
    return Node(name, tuple(Leaf(test, points) for test in tests), scores="max", accept_if_any=True)


# What a plain group's `scoring` may name.
RULES = {"all": _smallest, "each": _shared, "product": _multiplied, "best": _best}


def within_threshold(group: Node, threshold: Fraction) -> Node:
    tests = tuple(ThresholdLeaf(leaf.test, leaf.worth, threshold=threshold) for leaf in group.leaves())
    return dataclasses.replace(group, children=tests)


def rounded(score: Fraction) -> int | float:
    """To two decimals, halves up; a whole score has none."""
    hundredths = (200 * score.numerator + score.denominator) // (2 * score.denominator)
    return hundredths / 100 if hundredths % 100 else hundredths // 100
