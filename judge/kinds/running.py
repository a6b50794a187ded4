"""Runs one submission on one test, in the way of the problem's kind, and checks what comes out."""

from collections.abc import Callable, Mapping
from pathlib import Path

from judge.engine import Engine
from judge.engine.compiling import Program
from judge.kinds import batch, communication, interactive, multi_pass, output_only, two_steps
from judge.kinds.setup import Attempt, Setup
from judge.problem import (
    Batch,
    Communication,
    Interactive,
    Kind,
    MultiPass,
    OutputOnly,
    Problem,
    Test,
    TwoSteps,
    takes_outputs,
)
from judge.sandbox import Stop
from judge.verdicts import Verdict

__all__ = ["Attempt", "TestRunner"]

_WAYS: dict[type[Kind], Callable[[Setup, Test], Attempt]] = {
    Batch: batch.attempt,
    Interactive: interactive.attempt,
    Communication: communication.attempt,
    TwoSteps: two_steps.attempt,
    MultiPass: multi_pass.attempt,
    OutputOnly: output_only.attempt,
}


class TestRunner:
    """`outputs` are files that were sent for some tests, by name. With those, `program` may be None.

    `text` is the submission's source code, for a checker that reads it.
    """

    def __init__(
        self,
        engine: Engine,
        problem: Problem,
        program: Program | None,
        outputs: Mapping[str, Path] | None = None,
        text: str = "",
    ) -> None:
        # Also here, for tests that were added to a problem after it was read.
        self._setup = Setup(engine, problem.with_room_for_answers(), program, outputs or {}, text)
        self._way = _WAYS[type(problem.kind)]
        if isinstance(problem.kind, Batch) and takes_outputs(problem.kind):
            self._way = output_only.attempt_beside_program

    def attempt(self, test: Test) -> Attempt:
        attempt = self._way(self._setup, test)
        if attempt.run.interrupted and attempt.checked.verdict is Verdict.RTE:
            attempt.run.output.close()
            attempt = self._way(self._setup, test)
        if attempt.held_up:
            attempt.run.output.close()
            self._setup.patient = True
            try:
                attempt = self._way(self._setup, test)
            finally:
                self._setup.patient = False
        if attempt.run.stop is Stop.NONE and attempt.checked.verdict is Verdict.TLE:
            again = self._way(self._setup, test)
            attempt, slower = sorted((attempt, again), key=lambda each: each.run.cpu_seconds)
            slower.run.output.close()
        return attempt

    def key(self, test: Test) -> object:
        """The same for tests that need only one run. Groups often share tests."""
        setup, kind = self._setup, self._setup.problem.kind
        given = test.input, test.arguments, test.files, test.time_limit, test.memory_limit
        sent = setup.outputs.get(test.name), isinstance(kind, Batch) and test.name in kind.outputs_only
        return given, sent, test.answer, setup.checker.arguments(test)
