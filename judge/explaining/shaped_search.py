"""A search that needs no generator: its inputs and its shrinking come from the shape of the tests."""

import contextlib
import functools
from collections.abc import Callable
from pathlib import Path

from checkers.messages import say
from judge.engine import Engine
from judge.engine.compiling import Program
from judge.explaining.budget import Allowance, Budget
from judge.explaining.examining import FailingCase
from judge.explaining.generating import LONGEST_INPUT, GeneratorError, Inputs
from judge.explaining.inventing import InventedInputs
from judge.explaining.oracle import Oracle
from judge.explaining.search import Search
from judge.explaining.shapes import answers
from judge.explaining.shapes.cutting import Cutter
from judge.explaining.shapes.facts import admits
from judge.explaining.shapes.model import Shape
from judge.explaining.shrinking import Shrinker
from judge.explaining.witnesses import Witnesses
from judge.languages import Source
from judge.problem import Problem
from judge.progress import Progress

_TRYING_TESTS = Allowance(most_runs=1000, seconds=10, least_runs=30, most_seconds=20)
_HEARING = Allowance(most_runs=200, seconds=4, least_runs=10, most_seconds=8)
_SHORT_CASE_BYTES = 500
_LONGEST_HEARD = 2000
_TRUSTED_AFTER = 50
_MOST_DISPUTES = 3


class ShapeOracle(Oracle):
    """For a problem with no validator. The tests are valid, and so is what keeps all that holds in them."""

    def __init__(
        self, engine: Engine, problem: Problem, folder: Path, shape: Shape | None, *, deputize: bool
    ) -> None:
        super().__init__(engine, problem, folder, deputize=deputize)
        # A long input is slow to read, and is asked about several times in a row.
        self._admits = functools.lru_cache(4)(lambda given: shape is not None and admits(shape, given))
        self._shape = shape
        self._tests: dict[int, list[Path]] = {}
        for path in {test.input for test in problem.tests()}:
            self._tests.setdefault(path.stat().st_size, []).append(path)

    def is_valid(self, given: bytes) -> bool:
        if self._shape and self._admits(given):
            answer = self.quick_answer(given)
            if answer is not None and answers.is_usual(self._shape.answers, answer):
                return True
        return any(path.read_bytes() == given for path in self._tests.get(len(given), ()))


class ShapedSearch(Search):
    """With `reveal_tests` it may also shrink a secret test, and call the generators that made them."""

    def __init__(
        self,
        engine: Engine,
        problem: Problem,
        program: Program,
        folder: Path,
        progress: Progress,
        *,
        thorough: bool,
        reveal_tests: bool,
        shape: Shape | None,
        second_reference: Source | None,
    ) -> None:
        self.shape, self._thorough = shape, thorough
        oracle = (
            None
            if problem.validators
            else ShapeOracle(engine, problem, folder, self.shape, deputize=not thorough)
        )
        super().__init__(
            engine,
            problem,
            program,
            folder,
            progress,
            thorough=thorough,
            oracle=oracle,
            reveal_tests=reveal_tests,
        )
        self._reveal_tests, self._valid_in_a_row = reveal_tests, 0
        self._passed: list[bytes] = []
        self._jury = Witnesses(engine, problem, program, self.oracle, folder, second_reference)
        self._invented = InventedInputs(engine, problem, self.shape, use_calls=reveal_tests)
        pace = program.toolchain.language.time_factor
        self._shrinking = Allowance(most_runs=2000, seconds=2 * pace, least_runs=100, most_seconds=10)
        self._looking_again = Allowance(most_runs=1000, seconds=2 * pace, least_runs=50, most_seconds=6)

    def smallest_case(self) -> FailingCase | None:
        case = None
        if self._problem.generator:
            # It may follow another convention.
            with contextlib.suppress(GeneratorError):
                case = self._smallest_among(Inputs(self._engine, self._problem, self.oracle))
        case = case or self._smallest_among(self._invented)
        if case and not self._problem.validators and self._shape_lacks_a_rule():
            self.examiner.effort.disputed += 1
            case = None
        if (
            self._reveal_tests
            and not self._thorough
            and (case is None or len(case.input) > _SHORT_CASE_BYTES)
        ):
            return min(
                filter(None, (case, self._from_a_test())), key=lambda each: len(each.input), default=None
            )
        return case

    def _shape_lacks_a_rule(self) -> bool:
        """Whether the jury is split on an input that the program passed.

        A rare failure is the likeliest to be on a forbidden input, and leaves the most inputs to hear.
        """
        budget = Budget(self._engine, _HEARING)
        # The more an input holds, the likelier it is to break a rule.
        for given in sorted(self._passed, key=len, reverse=True):
            if budget.is_spent:
                break
            budget.runs += 1
            if self._jury.is_split_on(given):
                return True
        return False

    def _from_a_test(self) -> FailingCase | None:
        budget, paths = (
            Budget(self._engine, _TRYING_TESTS),
            {test.input: None for test in self._problem.tests()},
        )
        for path in sorted(paths, key=lambda path: path.stat().st_size):
            if budget.is_spent or path.stat().st_size > LONGEST_INPUT:
                break
            self._progress(say("Looking for a failing case"), round(100 * budget.used), 100)
            budget.runs += 1
            if self.examiner.confirmed(given := path.read_bytes()) and (case := self._shrunk(given)):
                return case
        return None

    def _fails_new(self, given: bytes) -> bool:
        """A solution may hang on an invalid input, so validity comes first until the shape earns trust."""
        may_wait = self._problem.validators and len(given) <= _SHORT_CASE_BYTES
        is_shaped = bool(may_wait and self.shape and admits(self.shape, given))
        if not (is_shaped and self._valid_in_a_row >= _TRUSTED_AFTER):
            is_valid = self.oracle.is_valid(given)
            if is_shaped:
                self._valid_in_a_row = self._valid_in_a_row + 1 if is_valid else 0
            if not is_valid:
                return False
        fails = super()._fails_new(given)
        if self.examiner.last_answer is None:
            self._valid_in_a_row = 0
        else:
            self._invented.note_valid(given, self.examiner.last_answer)
            if not fails and len(given) <= _LONGEST_HEARD:
                self._passed.append(given)
        return fails

    @property
    def _is_futile(self) -> bool:
        """With no validator, a jury that often disagrees shows that the shape lacks a rule."""
        is_disputed = not self._problem.validators and self.examiner.effort.disputed >= _MOST_DISPUTES
        return is_disputed or super()._is_futile

    def _confirmed(self, given: bytes) -> FailingCase | None:
        case = super()._confirmed(given)
        return case if case and self._jury.agrees(given) else None

    def _note_unconfirmed(self, given: bytes) -> None:
        if self.examiner.confirmed(given):
            self.examiner.effort.disputed += 1
        else:
            super()._note_unconfirmed(given)

    def _shrinker(self, given: bytes, fails: Callable[[bytes], bool], budget: Budget) -> Shrinker:
        return Shrinker(
            given,
            lambda candidate: self.oracle.is_valid(candidate) and fails(candidate),
            self.oracle.is_valid,
            lambda: budget.is_spent,
            Cutter(self.shape) if self.shape else None,
        )
