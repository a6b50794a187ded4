"""Runs one program on one test, and checks what comes out."""

import dataclasses
import io
import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

from checkers.messages import say
from judge.engine import Engine
from judge.engine.compiling import Program
from judge.engine.endings import failure_of
from judge.jury import JuryProgram
from judge.jury.checking import Checked, Checker
from judge.kinds.conversation import converse
from judge.problem import Problem, Protocol, Test
from judge.sandbox import Run, Stop
from judge.verdicts import Verdict

# A run that ends this little over the time limit gets a second try: the machine may have been noisy.
_SECOND_TRY_FACTOR = 1.1
# Output is far too long beyond this many times the answer's size, and this many bytes more.
_FLOOD_FACTOR, _FLOOD_BYTES = 10, 8 << 10


@dataclass(frozen=True)
class Attempt:
    """Close its run to free the output."""

    run: Run
    checked: Checked


class TestRunner:
    def __init__(self, engine: Engine, problem: Problem, program: Program) -> None:
        self._engine, self._problem, self._program = engine, problem, program
        self._checker = Checker(engine, problem)
        self._interactor = (
            JuryProgram(engine, problem.interactor, slot="interactor") if problem.interactor else None
        )
        limits = problem.limits(program.toolchain.language)
        self._cpu_seconds = limits.cpu_seconds
        self._limits = dataclasses.replace(limits, cpu_seconds=limits.cpu_seconds * _SECOND_TRY_FACTOR)

    def attempt(self, test: Test) -> Attempt:
        attempt = self._once(test)
        if attempt.run.interrupted and attempt.checked.verdict is Verdict.RTE:
            attempt.run.output.close()
            attempt = self._once(test)
        if attempt.run.stop is Stop.NONE and attempt.checked.verdict is Verdict.TLE:
            attempt, slower = sorted((attempt, self._once(test)), key=lambda each: each.run.cpu_seconds)
            slower.run.output.close()
        return attempt

    def _once(self, test: Test) -> Attempt:
        if self._interactor:
            return self._interactive(self._interactor, test)
        problem = self._problem
        files = {problem.input_file: test.input} if problem.input_file else {}
        run = self._engine.run(self._program, self._limits, b"" if files else test.input, files=files)
        if problem.output_file:
            run.output.close()
            left = _kept(self._engine.collect(self._program, [problem.output_file]))
            run = dataclasses.replace(run, output=left or io.BytesIO())
            if left and os.fstat(left.fileno()).st_size > self._limits.output_bytes:
                run = dataclasses.replace(run, stop=Stop.OUTPUT)
            if run.succeeded and not left:
                missing = say("Your program did not write the file {name}.", name=problem.output_file)
                return Attempt(run, self._failure(run) or Checked(Verdict.WA, missing, missing))
        if run.stop in (Stop.CPU, Stop.WALL) and self._is_flood(run.output, test):
            run = dataclasses.replace(run, stop=Stop.OUTPUT)
        return Attempt(run, self._failure(run) or self._checker.check(test, run.output))

    def _is_flood(self, output: IO[bytes], test: Test) -> bool:
        """An endless printer that flushes each line runs out of time before it reaches the output limit."""
        size = output.seek(0, os.SEEK_END)
        output.seek(max(size - _FLOOD_BYTES, 0))
        ending = output.read(_FLOOD_BYTES)
        output.seek(0)
        if size <= _FLOOD_FACTOR * test.answer.stat().st_size + _FLOOD_BYTES:
            return False
        # With a checker of its own, a problem's answer file need not resemble a right output.
        return not self._problem.checker_programs or ending.isspace()

    def _interactive(self, interactor: JuryProgram, test: Test) -> Attempt:
        protocol = self._problem.protocol
        talk = converse(self._engine, self._program, self._limits, interactor, protocol, test)
        if not talk.rejected_first and (failure := self._failure(talk.run)):
            return Attempt(talk.run, failure)
        if (
            talk.checked.verdict is Verdict.AC
            and protocol is Protocol.TESTLIB
            and self._problem.checker_programs
        ):
            # testlib's interactor leaves a report, and the checker has the last word on it.
            with _kept(interactor.collect(["output"])) or io.BytesIO() as report:
                checked = self._checker.check(test, report)
            score = talk.checked.score if checked.score is None else checked.score
            return Attempt(talk.run, dataclasses.replace(checked, score=score))
        return Attempt(talk.run, talk.checked)

    def _failure(self, run: Run) -> Checked | None:
        if run.stop is Stop.NONE and run.cpu_seconds > self._cpu_seconds:
            run = dataclasses.replace(run, stop=Stop.CPU)
        ending = failure_of(run, self._program)
        return Checked(ending.verdict, ending.message, ending.hint) if ending else None


def _kept(files: Iterator[tuple[str, IO[bytes]]]) -> IO[bytes] | None:
    """The first file, still open after its folder has been emptied."""
    return next((io.FileIO(os.dup(file.fileno())) for _, file in files), None)
