"""A task's tests by their numbers, and which of them the statement shows."""

import dataclasses
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from checkers.messages import say
from judge.errors import InputError
from judge.packages.copying import Copier
from judge.packages.kattis.package import Package
from judge.packages.listings import text_member
from judge.packages.naming import role_of
from judge.packages.pairs import Pair, find_pairs
from judge.packages.petlja import authoring
from judge.packages.petlja.statement import Example, Statement
from judge.packages.stray_tests import may_be_judged, with_answers
from judge.problem import OutputOnly, Problem, Test
from judge.progress import Progress

_DECIMAL = re.compile(rb"(?<!\S)-?[0-9]+\.[0-9]+(?!\S)")
_LARGEST_EXAMPLE = 1 << 16


def anywhere(package: Package) -> list[Pair]:
    """For a task whose tests are not in the usual place."""
    members = [each for name, each in package.files.items() if may_be_judged(name)]
    return find_pairs(members, "")[0] if with_answers(members) else []


def archived_tests(package: Package, problem: Problem) -> list[Pair]:
    beside = (each for name, each in package.files.items() if "/" not in name and role_of(name))
    usual = list(package.under("testcases").values()) or list(beside)
    pairs, others = find_pairs(usual, "testcases") if usual else (anywhere(package), [])
    for name in others:
        package.note(say("{name} is not named like a test, and is left out.", name=name))
    # The checker of an output-only task may need no answers.
    optional = isinstance(problem.kind, OutputOnly) and problem.checker_programs
    if not optional and (lone := next((pair for pair in pairs if not pair.answer), None)):
        raise InputError(say("{name} has no answer file beside it.", name=lone.input.name))
    numbers = [int(pair.name) for pair in pairs if re.fullmatch(r"[0-9]{1,4}", pair.name)]
    if gaps := sorted(set(range(1, max(numbers, default=0))) - set(numbers)):
        package.note(say("The tests' numbers skip {numbers}.", numbers=", ".join(map(str, gaps))[:200]))
    return [dataclasses.replace(pair, answer=pair.answer or text_member("no answer", "")) for pair in pairs]


def after_examples(statement: Statement, pairs: list[Pair], *, numbered: bool) -> list[Pair]:
    """Where a scoring file has `numbered` the tests, they must be just those that the tool makes."""
    examples = authoring.example_tests(statement, regular_only=numbered)
    known = [] if numbered else [pair.input for pair in pairs if pair.input.size <= _LARGEST_EXAMPLE]
    inputs = [member.read(_LARGEST_EXAMPLE).split() for member in known]
    return [each for each in examples if each.input.read(each.input.size).split() not in inputs] + pairs


def copied(package: Package, pairs: Sequence[Pair], folder: Path, progress: Progress) -> dict[int, Test]:
    """By the number in their name, so that a lost test does not shift the others. Or else by place."""
    numbers = [int(pair.name) for pair in pairs if re.fullmatch(r"0*[1-9][0-9]{0,3}", pair.name)]
    if len(set(numbers)) < len(pairs):
        numbers = list(range(1, len(pairs) + 1))
    tests, copier = {}, Copier(folder)
    for number, pair in zip(numbers, pairs, strict=True):
        files = (
            copier.pair(pair.input, pair.answer)
            if pair.answer
            else (copier.copy(pair.input), folder / f"answer-{number}")
        )
        tests[number] = Test(pair.name, *files)
        progress(say("Reading the tests"), len(tests), len(pairs))
    package.notes += copier.finish()
    return tests


def examples_among(tests: Mapping[int, Test], examples: Sequence[Example]) -> dict[int, Example]:
    """A test is a sample only if the statement shows both its input and its answer."""
    shown = {
        (tuple(each.input.encode().split()), tuple(each.output.encode().split())): each for each in examples
    }
    found = {}
    for number, test in tests.items():
        if max(test.input.stat().st_size, test.answer.stat().st_size) <= _LARGEST_EXAMPLE:
            key = tuple(test.input.read_bytes().split()), tuple(test.answer.read_bytes().split())
            if key in shown:
                found[number] = shown.pop(key)
    return found


def has_decimals(test: Test) -> bool:
    with open(test.answer, "rb") as answer:
        return bool(_DECIMAL.search(answer.read(_LARGEST_EXAMPLE)))
