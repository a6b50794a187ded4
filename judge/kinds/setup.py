"""What every kind of task needs to run a test, and what comes of that."""

import dataclasses
import io
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from checkers.messages import say
from judge.engine import Engine
from judge.engine.advice import TaskFiles
from judge.engine.compiling import Program
from judge.engine.endings import failure_of, likely_cause
from judge.jury import JuryProgram
from judge.jury.checking import Checked, Checker
from judge.problem import Problem, Test
from judge.sandbox import Limits, Run, Stop
from judge.verdicts import Verdict

# A run that ends this little over the time limit gets a second try: the machine may have been noisy.
_SECOND_TRY_FACTOR = 1.1
# As many wall limits as the sandbox grants a run that itself waits for a CPU.
_PATIENCE = 5


@dataclass(frozen=True)
class Attempt:
    """Close its run to free the output. One that was `held_up` deserves another try, with more patience."""

    run: Run
    checked: Checked
    held_up: bool = False


class Setup:
    """A submission and the jury's programs, ready to run. `outputs` are files that were sent, by test."""

    def __init__(
        self,
        engine: Engine,
        problem: Problem,
        program: Program | None,
        outputs: Mapping[str, Path],
        text: str,
    ) -> None:
        self.engine, self.problem, self.outputs = engine, problem, outputs
        self.has_program, self._program = program is not None, program
        self.checker = Checker(engine, problem, text)
        source = problem.interactor
        self._interactor = source and JuryProgram(engine, source, "interactor", problem.checker_seconds)
        self.patient = False
        self._limits: dict[object, tuple[float, Limits]] = {}

    @property
    def program(self) -> Program:
        assert self._program
        return self._program

    @property
    def interactor(self) -> JuryProgram:
        assert self._interactor
        return self._interactor

    def limits(self, test: Test) -> Limits:
        limits = self._allowed(test)[1]
        if self.patient:
            return dataclasses.replace(limits, wall_seconds=_PATIENCE * limits.wall_seconds)
        return limits

    def failure(
        self, test: Test, run: Run, output_is_right: Callable[[], bool] = lambda: False
    ) -> Checked | None:
        """Why the submission's run fails the test, whatever it printed."""
        if run.stop is Stop.NONE and run.cpu_seconds > self._allowed(test)[0]:
            run = dataclasses.replace(run, stop=Stop.CPU)
        ending = failure_of(run, self.program, output_is_right, None if run.succeeded else self._files(test))
        return Checked(ending.verdict, ending.message, ending.hint) if ending else None

    def advised(self, test: Test, checked: Checked) -> Checked:
        """A wrong answer also gets its likely cause, such as a file that the program opens in vain."""
        if checked.verdict is not Verdict.WA or not (advice := likely_cause(self.program, self._files(test))):
            return checked
        message = say("{fault} {advice}", fault=checked.message, advice=advice)
        return dataclasses.replace(checked, message=message, hint=advice)

    def _files(self, test: Test) -> TaskFiles:
        return TaskFiles(self.problem.input_file, self.problem.output_file, [name for name, _ in test.files])

    def _allowed(self, test: Test) -> tuple[float, Limits]:
        """The time limit, and the limits that a run is stopped at."""
        if (key := (test.time_limit, test.memory_limit)) not in self._limits:
            limits = self.problem.limits(self.program.toolchain.language, test)
            seconds = limits.cpu_seconds
            self._limits[key] = seconds, dataclasses.replace(limits, cpu_seconds=seconds * _SECOND_TRY_FACTOR)
        return self._limits[key]


def kept(files: Iterator[tuple[str, IO[bytes]]]) -> IO[bytes] | None:
    """The first file, still open after its folder has been emptied."""
    return next((io.FileIO(os.dup(file.fileno())) for _, file in files), None)


def with_largest_use(shown: Run, *others: Run) -> Run:
    """For runs that each have the whole limits."""
    runs = (shown, *others)
    return dataclasses.replace(
        shown,
        cpu_seconds=max(run.cpu_seconds for run in runs),
        wall_seconds=max(run.wall_seconds for run in runs),
        memory_kib=max(run.memory_kib for run in runs),
    )


def was_held_up(run: Run, *partners: Run | None) -> bool:
    """Whether a run waited too long for partners that a busy machine kept from running."""
    others = [each for each in partners if each and each is not run]
    if run.stop is not Stop.WALL or not others:
        return False
    # They share a core, so each also waits while the others run.
    own_work = run.cpu_seconds + sum(each.cpu_seconds for each in others)
    return max(each.waited_seconds for each in others) - own_work > run.wall_seconds / _PATIENCE
