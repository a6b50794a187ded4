"""A problem as it is stored: its settings, with each file replaced by its hash."""

from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Literal, Self

from pydantic import BaseModel

from judge.languages import Source, find_language
from judge.problem import Group, Problem, Solution, Test
from judge.verdicts import Verdict


class StoredSource(BaseModel):
    name: str
    language: str
    text: str
    library: dict[str, str]

    @classmethod
    def of(cls, source: Source) -> Self:
        return cls(
            name=source.name, language=source.language.id, text=source.text, library=dict(source.library)
        )

    def source(self) -> Source:
        return Source(self.name, find_language(self.language), self.text, self.library)


class StoredSolution(BaseModel):
    source: StoredSource
    expected: Verdict
    expected_when_strict: Verdict | None


class Programs(BaseModel):
    """The jury's programs. A file of their own, because only workers need them."""

    generator: StoredSource | None
    validator: StoredSource | None
    reference: StoredSource | None
    solutions: list[StoredSolution]


class StoredTest(BaseModel):
    name: str
    input: str
    answer: str


class StoredGroup(BaseModel):
    name: str
    points: Fraction
    scoring: str = "all"
    samples: bool = False
    description: dict[str, str] = {}
    validator_arguments: tuple[str, ...] = ()
    tests: list[StoredTest] = []


class Manifest(BaseModel):
    format: Literal[1] = 1
    title: dict[str, str]
    statements: dict[str, str]
    preference: dict[str, str]
    pictures: dict[str, str]
    checker: str
    strict: bool
    time_limit: float
    memory_limit: int
    groups: list[StoredGroup]
    programs: str

    @property
    def max_score(self) -> Fraction:
        return sum((group.points for group in self.groups), Fraction())

    @property
    def tests(self) -> list[StoredTest]:
        return [test for group in self.groups for test in group.tests]

    @classmethod
    def of(cls, problem: Problem, store: Callable[[bytes | Path], str]) -> Self:
        programs = Programs(
            generator=StoredSource.of(problem.generator) if problem.generator else None,
            validator=StoredSource.of(problem.validator) if problem.validator else None,
            reference=StoredSource.of(problem.reference) if problem.reference else None,
            solutions=[
                StoredSolution(
                    source=StoredSource.of(each.source),
                    expected=each.expected,
                    expected_when_strict=each.expected_when_strict,
                )
                for each in problem.solutions
            ],
        )
        groups = [
            StoredGroup(
                name=group.name,
                points=group.points,
                scoring=group.scoring,
                samples=group.samples,
                description=dict(group.description),
                validator_arguments=group.validator_arguments,
                tests=[
                    StoredTest(name=t.name, input=store(t.input), answer=store(t.answer)) for t in group.tests
                ],
            )
            for group in problem.groups
        ]
        return cls(
            title=dict(problem.title),
            statements=dict(problem.statements),
            preference=dict(problem.preference),
            pictures={name: store(path) for name, path in problem.pictures.items()},
            checker=problem.checker,
            strict=problem.strict,
            time_limit=problem.time_limit,
            memory_limit=problem.memory_limit,
            groups=groups,
            programs=store(programs.model_dump_json().encode()),
        )

    def problem(self, slug: str, path_of: Callable[[str], Path]) -> Problem:
        programs = Programs.model_validate_json(path_of(self.programs).read_bytes())
        groups = (
            Group(
                name=group.name,
                points=group.points,
                tests=tuple(
                    Test(test.name, path_of(test.input), path_of(test.answer)) for test in group.tests
                ),
                scoring=group.scoring,
                samples=group.samples,
                description=group.description,
                validator_arguments=group.validator_arguments,
            )
            for group in self.groups
        )
        return Problem(
            slug=slug,
            title=self.title,
            groups=tuple(groups),
            checker=self.checker,
            strict=self.strict,
            time_limit=self.time_limit,
            memory_limit=self.memory_limit,
            preference=self.preference,
            statements=self.statements,
            pictures={name: path_of(sha256) for name, sha256 in self.pictures.items()},
            generator=programs.generator.source() if programs.generator else None,
            validator=programs.validator.source() if programs.validator else None,
            reference=programs.reference.source() if programs.reference else None,
            solutions=tuple(
                Solution(each.source.source(), each.expected, each.expected_when_strict)
                for each in programs.solutions
            ),
        )
