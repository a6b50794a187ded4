"""A problem, wherever it came from."""

import dataclasses
import enum
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

from checkers.messages import Message
from judge.languages import Language, Source
from judge.sandbox import MIB, Limits
from judge.scoring import RULES, Node
from judge.verdicts import Verdict

# The same text by language code, such as "en" and "sr".
Translations = Mapping[str, str]


class Protocol(enum.StrEnum):
    """How a problem's own checkers, interactor and validators are called, and how they answer."""

    TESTLIB = "testlib"
    KATTIS = "kattis"


@dataclass(frozen=True)
class Test:
    name: str
    input: Path
    answer: Path
    checker_arguments: tuple[str, ...] = ()
    validator_arguments: tuple[str, ...] = ()


@dataclass(frozen=True)
class Group:
    """`scoring` names a rule of judge.scoring. Only a group of `samples` may be shown to contestants."""

    name: str
    points: Fraction
    tests: tuple[Test, ...]
    scoring: str = "all"
    samples: bool = False
    description: Translations = field(default_factory=dict)
    validator_arguments: tuple[str, ...] = ()
    requires: tuple[str, ...] = ()


@dataclass(frozen=True)
class Solution:
    """A solution of the jury, with the verdict that it must get under each grading rule.

    The verdicts in `tolerated` do as well as the expected one. A `partial` one must miss some points.
    `scores` are the least and the most that it may get.
    """

    source: Source
    expected: Verdict
    expected_when_strict: Verdict | None = None
    tolerated: tuple[Verdict, ...] = ()
    partial: bool = False
    scores: tuple[Fraction, Fraction] | None = None


@dataclass(frozen=True)
class Problem:
    slug: str
    title: Translations
    groups: tuple[Group, ...]
    # A module of `checkers`, used when the problem has no `checker_programs`. All of those must accept.
    checker: str = "tokens"
    checker_programs: tuple[Source, ...] = ()
    interactor: Source | None = None
    protocol: Protocol = Protocol.TESTLIB
    # Whether a checker's score is in hundredths of the test's worth, and not in points.
    scores_in_percent: bool = False
    # In place of the groups' own rules. A group's score is that of the node with its name.
    tree: Node | None = None
    grader: Source | None = None
    total: Fraction | None = None
    # Describes the preferred answer, where several are right. `reference` prints that one.
    preference: Translations = field(default_factory=dict)
    strict: bool = False
    time_limit: float = 1.0
    memory_limit: int = 256
    output_limit: int = 64
    # False where the time limit was already chosen with the slow languages in mind.
    time_allowances: bool = True
    # A language that runs another's programs, where it is installed.
    runtimes: Mapping[str, str] = field(default_factory=dict)
    # None allows every language.
    languages: tuple[str, ...] | None = None
    # Files that are put beside each submission, by language.
    included: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    input_file: str | None = None
    output_file: str | None = None
    statements: Translations = field(default_factory=dict)
    pictures: Mapping[str, Path] = field(default_factory=dict)
    generator: Source | None = None
    validators: tuple[Source, ...] = ()
    reference: Source | None = None
    # Draws a failing case for judge.explaining.
    illustrator: Source | None = None
    solutions: tuple[Solution, ...] = ()
    # What the organizer should know about how the package was read.
    notes: tuple[Message, ...] = ()

    @property
    def max_score(self) -> Fraction:
        return sum((group.points for group in self.groups), Fraction()) if self.total is None else self.total

    def tests(self) -> Iterator[Test]:
        for group in self.groups:
            yield from group.tests

    def scoring(self) -> Node:
        def node(group: Group) -> Node:
            plain = RULES[group.scoring](group.name, group.points, [test.name for test in group.tests])
            return dataclasses.replace(plain, requires=group.requires)

        return self.tree or Node("", tuple(map(node, self.groups)))

    def limits(self, language: Language) -> Limits:
        # A language that stands in for its missing faster runtime keeps its allowance.
        allowed = self.time_allowances or language.id in self.runtimes
        seconds = self.time_limit * (language.time_factor if allowed else 1)
        return Limits(
            cpu_seconds=seconds,
            wall_seconds=2 * seconds + 1,
            memory_bytes=(self.memory_limit + language.memory_allowance) * MIB,
            output_bytes=self.output_limit * MIB,
        )
