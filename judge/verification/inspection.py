"""What can be wrong with a problem's tests and its checker, whatever its solutions do."""

import dataclasses
import functools
import hashlib
import io
from collections.abc import Callable, Sequence
from pathlib import Path

from checkers.messages import Message, say
from judge.engine import Engine
from judge.jury import Validators
from judge.jury.checking import Checker
from judge.packages.cleaning import code_page_of
from judge.problem import Group, Problem, Test, runs_on_own_input
from judge.verdicts import Verdict

Inspection = Callable[[Engine], list[Message]]

_JUNK = (b"\xff\xfe junk \0 -1e999\n", b"")
_TESTS_GIVEN_JUNK = 5
_INPUTS_AT_A_TIME = 25
# These only compare, so they cannot reject an answer that is compared with itself.
_COMPARING = ("tokens", "kattis", "lines")


def inspections(problem: Problem) -> list[Inspection]:
    """Independent pieces of work. Each gives the faults that it finds."""
    work: list[Inspection] = [
        functools.partial(_in_code_pages, problem),
        *_validations(problem, problem.groups),
    ]
    for group in problem.groups:
        work += _validations(dataclasses.replace(problem, validators=group.validators), [group])
    if runs_on_own_input(problem.kind):
        work += [functools.partial(each, problem) for each in (_rejected_answers, _junk_faults)]
    return work


def _validations(problem: Problem, groups: Sequence[Group]) -> list[Inspection]:
    inputs: dict[object, Test] = {}
    for group in groups if problem.validators else ():
        for test in group.tests:
            arguments = (*group.validator_arguments, *test.validator_arguments)
            whole = dataclasses.replace(test, validator_arguments=arguments)
            inputs.setdefault((test.input, arguments, test.files), whole)
    tests = list(inputs.values())
    return [
        functools.partial(_invalid_inputs, problem, tests[start : start + _INPUTS_AT_A_TIME])
        for start in range(0, len(tests), _INPUTS_AT_A_TIME)
    ]


def _in_code_pages(problem: Problem, _engine: Engine) -> list[Message]:
    """Imports convert such a test, but an old one may be stored. Right programs print UTF-8, and fail."""
    return [
        say(
            "{name}: the test is in Windows-{page}, not in UTF-8. Import it again.",
            name=test.name,
            page=page.removeprefix("cp"),
        )
        for test in problem.tests()
        if (page := code_page_of(test.input, test.answer))
    ]


def repeats(problem: Problem) -> list[Message]:
    """Within one group. Across groups, tests are repeated on purpose."""

    @functools.cache
    def content(path: Path) -> bytes:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").digest()

    found = []
    for group in problem.groups:
        by_size: dict[int, list[Test]] = {}
        for test in group.tests:
            by_size.setdefault(test.input.stat().st_size, []).append(test)
        first: dict[bytes, str] = {}
        for test in group.tests:
            rivals = len(by_size[test.input.stat().st_size]) > 1
            if rivals and (earlier := first.setdefault(content(test.input), test.name)) != test.name:
                found.append(say("{name} has the same input as {first}.", name=test.name, first=earlier))
    return found


def _invalid_inputs(problem: Problem, tests: Sequence[Test], engine: Engine) -> list[Message]:
    validators = Validators(engine, problem)
    found = (
        validators.objection(test.input, test.name, test.validator_arguments, test.files) for test in tests
    )
    return list(filter(None, found))


def _rejected_answers(problem: Problem, engine: Engine) -> list[Message]:
    if not problem.checker_programs and problem.checker in _COMPARING:
        return []
    checker, faults = Checker(engine, problem), []
    # A problem's own checker may keep something other than a right output in the answer files.
    groups = [group for group in problem.groups if group.samples or not problem.checker_programs]
    for test in (test for group in groups for test in group.tests):
        with open(test.answer, "rb") as answer:
            checked = checker.check(test, answer)
        if checked.verdict is not Verdict.AC:
            faults.append(
                say(
                    "{name}: the checker rejects the test's own answer: {reason}",
                    name=test.name,
                    reason=checked.message,
                )
            )
    return faults


def _junk_faults(problem: Problem, engine: Engine) -> list[Message]:
    checker, tests = Checker(engine, problem), list(problem.tests())
    for test in tests[:: max(1, len(tests) // _TESTS_GIVEN_JUNK)]:
        with open(test.answer, "rb") as answer:
            expects_output = bool(answer.read(4096).strip())
        for junk in _JUNK if expects_output else _JUNK[:1]:
            checked = checker.check(test, io.BytesIO(junk))
            if checked.verdict is Verdict.AC:
                return [say("{name}: the checker accepts an empty or a junk output.", name=test.name)]
            if checked.verdict is Verdict.JE:
                return [
                    say(
                        "{name}: a junk output breaks the checker. {reason}",
                        name=test.name,
                        reason=checked.message,
                    )
                ]
    return []
