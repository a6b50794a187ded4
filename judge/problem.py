"""A problem, wherever it came from."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

from judge.languages import Language, Source
from judge.sandbox import MIB, Limits
from judge.verdicts import Verdict

# The same text by language code, such as "en" and "sr".
Translations = Mapping[str, str]


@dataclass(frozen=True)
class Test:
    name: str
    input: Path
    answer: Path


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


@dataclass(frozen=True)
class Solution:
    """A solution of the jury, with the verdict that it must get under each grading rule."""

    source: Source
    expected: Verdict
    expected_when_strict: Verdict | None = None


@dataclass(frozen=True)
class Problem:
    """`preference` describes the preferred answer, where several are right. `reference` prints that one."""

    slug: str
    title: Translations
    groups: tuple[Group, ...]
    checker: str = "tokens"
    strict: bool = False
    time_limit: float = 1.0
    memory_limit: int = 256
    preference: Translations = field(default_factory=dict)
    statements: Translations = field(default_factory=dict)
    pictures: Mapping[str, Path] = field(default_factory=dict)
    generator: Source | None = None
    validator: Source | None = None
    reference: Source | None = None
    solutions: tuple[Solution, ...] = ()

    @property
    def max_score(self) -> Fraction:
        return sum((group.points for group in self.groups), Fraction())

    def tests(self) -> Iterator[Test]:
        for group in self.groups:
            yield from group.tests

    def limits(self, language: Language) -> Limits:
        seconds = self.time_limit * language.time_factor
        memory = (self.memory_limit + language.memory_allowance) * MIB
        return Limits(cpu_seconds=seconds, wall_seconds=2 * seconds + 1, memory_bytes=memory)
