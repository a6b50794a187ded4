"""Searches generated inputs from small to large, shrinks the first that fails, and confirms it."""

from collections.abc import Callable, Iterator
from pathlib import Path

from checkers.messages import say
from judge.engine import Engine
from judge.engine.compiling import Program
from judge.explaining.budget import Allowance, Budget
from judge.explaining.examining import Examiner, FailingCase
from judge.explaining.generating import SMALL, Inputs
from judge.explaining.inventing import InventedInputs
from judge.explaining.oracle import Oracle
from judge.explaining.shrinking import Shrinker
from judge.problem import Problem
from judge.progress import Progress

_SEARCHING = Allowance(most_runs=3000, seconds=10, least_runs=500, most_seconds=40)
_SEARCHING_THOROUGHLY = Allowance(most_runs=3000, seconds=15, least_runs=1000, most_seconds=60)
_MOST_UNCONFIRMED = 5
_STEPS_BACK = 4


class Search:
    """A `thorough` one lasts longer, and trusts no solution but the reference."""

    def __init__(
        self,
        engine: Engine,
        problem: Problem,
        program: Program,
        folder: Path,
        progress: Progress,
        *,
        thorough: bool,
        oracle: Oracle | None = None,
        reveal_tests: bool = False,
    ) -> None:
        self._engine, self._problem, self._progress = engine, problem, progress
        self.oracle = oracle or Oracle(engine, problem, folder, deputize=not thorough)
        self.examiner = Examiner(engine, problem, program, self.oracle, folder, reveal_tests=reveal_tests)
        pace = program.toolchain.language.time_factor
        self._searching = _SEARCHING_THOROUGHLY if thorough else _SEARCHING
        self._shrinking = Allowance(most_runs=2000, seconds=1.2 * pace, least_runs=100, most_seconds=20)
        self._looking_again = Allowance(most_runs=500, seconds=0.8 * pace, least_runs=50, most_seconds=10)
        self.unconfirmed = 0

    def smallest_case(self) -> FailingCase | None:
        return self._smallest_among(Inputs(self._engine, self._problem, self.oracle))

    def _smallest_among(self, source: Inputs | InventedInputs) -> FailingCase | None:
        inputs = iter(source)
        case = self._next_case(inputs, self._searching)
        if case and len(case.input.split()) > source.most_tokens_when_small > 0:
            # Shrinking can get stuck where a small input of another shape would fail too.
            source.largest = SMALL
            other = self._next_case(inputs, self._looking_again)
            if other and len(other.input.split()) < len(case.input.split()):
                return other
        return case

    def _next_case(self, inputs: Iterator[bytes], allowance: Allowance) -> FailingCase | None:
        budget = Budget(self._engine, allowance)
        for given in inputs:
            self._progress(say("Looking for a failing case"), round(100 * budget.used), 100)
            budget.runs += 1
            if self._fails_new(given) and (case := self._shrunk(given)):
                return case
            if budget.is_spent or self._is_futile:
                break
        return None

    def _fails_new(self, given: bytes) -> bool:
        return self.examiner.fails_generated(given)

    @property
    def _is_futile(self) -> bool:
        return self.examiner.is_hopeless or self.unconfirmed >= _MOST_UNCONFIRMED

    def _confirmed(self, given: bytes) -> FailingCase | None:
        return self.examiner.confirmed(given)

    def _note_unconfirmed(self, given: bytes) -> None:
        self.unconfirmed += 1

    def _shrunk(self, given: bytes) -> FailingCase | None:
        if first := self._confirmed(given):
            steps = self._steps_from(given)
            if case := self._confirmed(steps[-1]):
                return case
            if self.oracle.dismiss_deputy():
                return self._shrunk(given)
            # The program does not always do the same.
            earlier = map(self._confirmed, reversed(steps[-_STEPS_BACK - 1 : -1]))
            return next(filter(None, earlier), first)
        if not self.oracle.dismiss_deputy():
            self._note_unconfirmed(given)
        return None

    def _steps_from(self, given: bytes) -> list[bytes]:
        budget = Budget(self._engine, self._shrinking)

        def fails(candidate: bytes) -> bool:
            self._progress(say("Making the case smaller"), round(100 * budget.used), 100)
            budget.runs += 1
            return self.examiner.fails(candidate)

        shrinker = self._shrinker(given, fails, budget)
        shrinker.shrink()
        return shrinker.steps

    def _shrinker(self, given: bytes, fails: Callable[[bytes], bool], budget: Budget) -> Shrinker:
        return Shrinker(given, fails, self.oracle.is_valid, lambda: budget.is_spent)
