"""Is a problem sound: are its tests valid, and do its solutions get the verdicts that they should?"""

import dataclasses
import hashlib
import io
import math
from dataclasses import dataclass

from checkers.messages import Message, say
from judge.checking import Checker
from judge.engine import Engine
from judge.grading import Grade, grade
from judge.jury import Validators
from judge.parallel import in_parallel
from judge.problem import Problem, Solution, Test
from judge.progress import Progress, silent
from judge.verdicts import Verdict

_JUNK = (b"", b"\xff\xfe junk \0 -1e999\n")
_TESTS_GIVEN_JUNK = 5
_SUGGESTED_FACTOR = 2


@dataclass(frozen=True)
class Trial:
    """`grade` is None when the solution's language is not available."""

    solution: Solution
    strict: bool
    expected: Verdict
    grade: Grade | None

    @property
    def failed(self) -> bool:
        if self.grade is None:
            return False
        verdict = self.grade.verdict
        if self.solution.partial:
            return verdict in (Verdict.CE, Verdict.JE) or self.grade.score >= self.grade.max_score
        return verdict not in (self.expected, *self.solution.tolerated)

    @property
    def slowest_ms(self) -> int:
        return max((test.cpu_ms for test in self.grade.tests), default=0) if self.grade else 0


@dataclass(frozen=True)
class Verification:
    """`warnings` do not make a problem unsound."""

    test_faults: list[Message]
    warnings: list[Message]
    trials: list[Trial]
    suggested_time_limit: float | None

    @property
    def sound(self) -> bool:
        return not self.test_faults and not any(trial.failed for trial in self.trials)


def verify(engine: Engine, problem: Problem, progress: Progress = silent) -> Verification:
    test_faults = _test_faults(engine, problem, progress)
    planned = [Trial(solution, False, solution.expected, None) for solution in problem.solutions]
    if problem.preference:
        strict = (each for each in problem.solutions if each.expected_when_strict)
        planned += [Trial(each, True, each.expected_when_strict or each.expected, None) for each in strict]

    def try_solution(own_engine: Engine, trial: Trial) -> Trial:
        source = trial.solution.source
        if not own_engine.self_test(source.language).toolchain:
            return trial
        return dataclasses.replace(
            trial, grade=grade(own_engine, dataclasses.replace(problem, strict=trial.strict), source)
        )

    trials = in_parallel(engine, try_solution, planned, say("Judging the solutions"), progress)
    return Verification(
        test_faults, [*problem.notes, *_repeats(problem)], trials, _suggested_limit(problem, trials)
    )


def _test_faults(engine: Engine, problem: Problem, progress: Progress) -> list[Message]:
    validators, checker = Validators(engine, problem), Checker(engine, problem)
    tests = [(group, test) for group in problem.groups for test in group.tests]
    faults = []
    for done, (group, test) in enumerate(tests, 1):
        arguments = (*group.validator_arguments, *test.validator_arguments)
        if objection := validators.objection(test.input, test.name, arguments):
            faults.append(objection)
        # A problem's own checker may keep something other than a right output in the answer files.
        if not problem.interactor and (group.samples or not problem.checker_programs):
            with open(test.answer, "rb") as answer:
                checked = checker.check(test, answer)
            if checked.verdict is not Verdict.AC:
                reason = checked.message
                faults.append(
                    say(
                        "{name}: the checker rejects the test's own answer: {reason}",
                        name=test.name,
                        reason=reason,
                    )
                )
        progress(say("Checking the tests"), done, len(tests))
    if not problem.interactor:
        faults += _junk_faults(checker, [test for _, test in tests if test.answer.stat().st_size > 1])
    return faults


def _junk_faults(checker: Checker, tests: list[Test]) -> list[Message]:
    for test in tests[:: max(1, len(tests) // _TESTS_GIVEN_JUNK)]:
        for junk in _JUNK:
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


def _repeats(problem: Problem) -> list[Message]:
    """Within one group. Across groups, tests are repeated on purpose."""
    repeats = []
    for group in problem.groups:
        first: dict[bytes, str] = {}
        for test in group.tests:
            with open(test.input, "rb") as file:
                earlier = first.setdefault(hashlib.file_digest(file, "sha256").digest(), test.name)
            if earlier != test.name:
                repeats.append(say("{name} has the same input as {first}.", name=test.name, first=earlier))
    return repeats


def _suggested_limit(problem: Problem, trials: list[Trial]) -> float | None:
    """Twice the slowest right solution's time, net of its language's allowance, up to a tenth of a second."""
    seconds = [
        trial.slowest_ms
        / 1000
        / (trial.solution.source.language.time_factor if problem.time_allowances else 1)
        for trial in trials
        if trial.grade and trial.grade.verdict is Verdict.AC and not trial.solution.partial
    ]
    return max(1, math.ceil(max(seconds) * _SUGGESTED_FACTOR * 10)) / 10 if seconds else None
