"""A search that needs no generator: its inputs and its shrinking come from the shape of the tests."""

import contextlib
import functools
from collections.abc import Callable
from itertools import islice
from pathlib import Path

from checkers.messages import say
from judge.engine import Engine
from judge.engine.compiling import Program
from judge.explaining import references
from judge.explaining.budget import Allowance, Budget
from judge.explaining.examining import Examiner, FailingCase
from judge.explaining.generating import LONGEST_INPUT, GeneratorError, Inputs
from judge.explaining.inventing import InventedInputs
from judge.explaining.oracle import Oracle
from judge.explaining.search import Search
from judge.explaining.shapes import answers
from judge.explaining.shapes.cutting import Cutter
from judge.explaining.shapes.facts import admits
from judge.explaining.shapes.model import Shape
from judge.explaining.shrinking import Shrinker
from judge.languages import Source
from judge.problem import Problem
from judge.progress import Progress

_TRYING_TESTS = Allowance(most_runs=1000, seconds=10, least_runs=30, most_seconds=20)
_SHORT_CASE_BYTES = 500
_WITNESSES = 2
_MOST_DISPUTES = 3


class ShapeOracle(Oracle):
    """For a problem with no validator. The tests are valid, and so is what keeps all that holds in them."""

    def __init__(
        self, engine: Engine, problem: Problem, folder: Path, shape: Shape | None, *, deputize: bool
    ) -> None:
        super().__init__(engine, problem, folder, deputize=deputize)
        self._shape = shape
        self._tests: dict[int, list[Path]] = {}
        for path in {test.input for test in problem.tests()}:
            self._tests.setdefault(path.stat().st_size, []).append(path)

    def is_valid(self, given: bytes) -> bool:
        if self._shape and admits(self._shape, given):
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
        self._second = second_reference and references.compiled(engine, problem, second_reference)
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
        self._program, self._folder, self._reveal_tests = program, folder, reveal_tests
        self._invented = InventedInputs(engine, problem, self.shape, use_calls=reveal_tests)
        pace = program.toolchain.language.time_factor
        self._shrinking = Allowance(most_runs=2000, seconds=2 * pace, least_runs=100, most_seconds=10)

    def smallest_case(self) -> FailingCase | None:
        case = None
        if self._problem.generator:
            # It may follow another convention.
            with contextlib.suppress(GeneratorError):
                case = self._smallest_among(Inputs(self._engine, self._problem, self.oracle))
        case = case or self._smallest_among(self._invented)
        if (
            self._reveal_tests
            and not self._thorough
            and (case is None or len(case.input) > _SHORT_CASE_BYTES)
        ):
            return min(
                filter(None, (case, self._from_a_test())), key=lambda each: len(each.input), default=None
            )
        return case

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
        """Validity comes first here, because many inputs lack it, and a solution may never end on those."""
        if not self.oracle.is_valid(given):
            return False
        self._invented.note_valid(given)
        return super()._fails_new(given)

    @property
    def _is_futile(self) -> bool:
        return super()._is_futile or self.examiner.effort.disputed >= _MOST_DISPUTES

    def _confirmed(self, given: bytes) -> FailingCase | None:
        """Where the jury's solutions differ, the input may break a rule, or the reference may be wrong."""
        case = super()._confirmed(given)
        if case is None or (self._second and not self._examiner_of(self._second).passes(given)):
            return None
        reference, *others = self._jury
        agreeing = [each.passes(given) for each in others]
        agreed = any(agreeing or [True]) if self._problem.validators else all(agreeing)
        return case if agreed and reference.passes(given) else None

    def _note_unconfirmed(self, given: bytes) -> None:
        if self.examiner.confirmed(given):
            self.examiner.effort.disputed += 1
        else:
            super()._note_unconfirmed(given)

    @functools.cached_property
    def _jury(self) -> list[Examiner]:
        programs = (program for _, program in references.trusted(self._engine, self._problem))
        reference, others = next(programs), (each for each in programs if each != self._program)
        return [self._examiner_of(each) for each in (reference, *islice(others, _WITNESSES))]

    def _examiner_of(self, program: Program) -> Examiner:
        return Examiner(self._engine, self._problem, program, self.oracle, self._folder, reveal_tests=True)

    def _shrinker(self, given: bytes, fails: Callable[[bytes], bool], budget: Budget) -> Shrinker:
        return Shrinker(
            given,
            lambda candidate: self.oracle.is_valid(candidate) and fails(candidate),
            self.oracle.is_valid,
            lambda: budget.is_spent,
            Cutter(self.shape) if self.shape else None,
        )
