"""Tries one program on inputs that are not among the tests."""

import dataclasses
import io
from dataclasses import dataclass
from pathlib import Path

from checkers.messages import Message
from judge.engine import Engine
from judge.engine.compiling import Program
from judge.explaining.oracle import Oracle
from judge.explaining.secrecy import SecretTests
from judge.jury.checking import Checker
from judge.kinds.running import TestRunner
from judge.problem import Problem, Test
from judge.verdicts import Verdict

FAILURES = (Verdict.WA, Verdict.RTE)

_MOST_KEPT_BYTES = 64 << 10
# On a short input a program gets this share of the time limit, unless it needs that much just to start.
_HASTY_SHARE = 0.1
_SHORT_INPUT_BYTES = 2000
# An input is passed over once this many marks were earned by inputs that are no heavier.
_MOST_MARKS = 6
_MOST_OVER_LIMITS = 12


@dataclass(frozen=True)
class FailingCase:
    """`expected` is the reference's answer. `output` and `errors` may be cut short."""

    input: bytes
    expected: bytes
    output: bytes
    errors: bytes
    verdict: Verdict
    message: Message


@dataclass
class Effort:
    """Counts of inputs. Those `over_limits` and those `undecided` by the jury are not among the `tried`."""

    tried: int = 0
    over_limits: int = 0
    undecided: int = 0
    longest_lines: int = 0
    # Those on which the jury's solutions did not agree.
    disputed: int = 0


class Examiner:
    def __init__(
        self,
        engine: Engine,
        problem: Problem,
        program: Program,
        oracle: Oracle,
        folder: Path,
        *,
        reveal_tests: bool = False,
    ) -> None:
        self.effort = Effort()
        # The right answer to the last generated input, if it got one.
        self.last_answer: bytes | None = None
        self._oracle = oracle
        self._secret_tests = () if reveal_tests else SecretTests(problem)
        arguments = [(), *(test.checker_arguments for test in problem.tests())][-1]
        self._test = Test("case", folder / "input", folder / "answer", arguments)
        hasty = dataclasses.replace(problem, time_limit=problem.time_limit * _HASTY_SHARE)
        self._runner, self._hasty_runner = (TestRunner(engine, each, program) for each in (problem, hasty))
        self._hasty_seconds = hasty.limits(program.toolchain.language).cpu_seconds
        self._built_in_checker = None if problem.checker_programs else Checker(engine, problem)
        self._quickest_seconds = float("inf")
        self._marks: list[tuple[int, int]] = []

    @property
    def is_hopeless(self) -> bool:
        return self.effort.over_limits >= _MOST_OVER_LIMITS

    def fails_generated(self, given: bytes) -> bool:
        """Also keeps count of the effort, and spares a slow program what it would not finish."""
        self.last_answer = None
        if given in self._secret_tests or self._is_too_heavy(given):
            return False
        self.last_answer = self._oracle.quick_answer(given)
        case = self._attempt(given, self.last_answer)
        if case is None or case.verdict is Verdict.JE:
            if not self._oracle.is_valid(given):
                return False
            if self._oracle.dismiss_deputy():
                return self.fails_generated(given)
            self.effort.undecided += 1
            return False
        if case.verdict not in (Verdict.AC, *FAILURES):
            self.effort.over_limits += 1
            return False
        if case.verdict in FAILURES and not self._oracle.is_valid(given):
            return False
        self.effort.tried += 1
        self.effort.longest_lines = max(self.effort.longest_lines, given.count(b"\n"))
        return case.verdict in FAILURES

    def fails(self, given: bytes) -> bool:
        """The validator is asked last, because most candidates do not fail."""
        if given in self._secret_tests:
            return False
        case = self._attempt(given, self._oracle.quick_answer(given), doubtful=True)
        return case is not None and case.verdict in FAILURES and self._oracle.is_valid(given)

    def confirmed(self, given: bytes) -> FailingCase | None:
        """A new run, with the problem's real limits and the reference's own answer."""
        if given in self._secret_tests or not self._oracle.is_valid(given):
            return None
        case = self.attempt_in_full(given)
        return case if case and case.verdict in FAILURES else None

    def attempt_in_full(self, given: bytes, answer: bytes | None = None) -> FailingCase | None:
        """Whatever the verdict, against the reference's answer unless another is given."""
        return self._attempt(given, self._oracle.answer(given) if answer is None else answer, in_full=True)

    def _attempt(
        self, given: bytes, answer: bytes | None, *, doubtful: bool = False, in_full: bool = False
    ) -> FailingCase | None:
        if answer is None:
            return None
        self._test.input.write_bytes(given)
        self._test.answer.write_bytes(answer)
        # A checker that reads the input turns away many an invalid one, without starting any program.
        checker = self._built_in_checker if doubtful else None
        if checker and checker.check(self._test, io.BytesIO(answer)).verdict is not Verdict.AC:
            return None
        starts_quickly = self._quickest_seconds < self._hasty_seconds / 3
        hasty = starts_quickly and len(given) <= _SHORT_INPUT_BYTES and not in_full
        attempt = (self._hasty_runner if hasty else self._runner).attempt(self._test)
        with attempt.run as run:
            run.output.seek(0)
            output = run.output.read(_MOST_KEPT_BYTES)
        checked = attempt.checked
        if checked.verdict not in (Verdict.AC, Verdict.JE, *FAILURES):
            tokens, digits = _weight(given)
            # A long input has cost the whole time limit, so one is enough.
            is_long = len(given) > _SHORT_INPUT_BYTES
            self._marks += [(tokens, 0)] * _MOST_MARKS if is_long else [(tokens, digits)] * 2
        else:
            self._quickest_seconds = min(self._quickest_seconds, run.cpu_seconds)
            if run.cpu_seconds > max(self._hasty_seconds, 3 * self._quickest_seconds):
                self._marks.append(_weight(given))
        return FailingCase(given, answer, output, run.errors, checked.verdict, checked.message)

    def _is_too_heavy(self, given: bytes) -> bool:
        if len(self._marks) < _MOST_MARKS:
            return False
        tokens, digits = _weight(given)
        return sum(tokens >= mark[0] and digits >= mark[1] for mark in self._marks) >= _MOST_MARKS


def _weight(given: bytes) -> tuple[int, int]:
    """Programs are slow on many values, or on large ones."""
    tokens = given.split()
    return len(tokens), max(map(len, tokens), default=0)
