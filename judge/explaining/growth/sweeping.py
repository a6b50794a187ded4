"""Times a program and the reference on a ladder's inputs, from small to large."""

import dataclasses
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from checkers.messages import say
from judge.engine import Engine
from judge.engine.compiling import Program
from judge.explaining.budget import Allowance, Budget
from judge.explaining.generating import SMALL
from judge.explaining.growth import fitting
from judge.explaining.growth.fitting import Timing
from judge.explaining.growth.ladders import Ladder
from judge.problem import Problem
from judge.progress import Progress
from judge.sandbox import Run, Stop

_TIMING = Allowance(most_runs=2000, seconds=20, least_runs=1, most_seconds=20)
# What is left of the budget then goes to the sizes in between.
_CLIMBING_SHARE = 0.65
# The other kinds of input are tried at a size until it has cost this share of the budget.
_SHARE_OF_A_SIZE, _SHARE_OF_A_BARREN_SIZE = 0.025, 0.08
# The first size that affords only a few kinds gets more, since they differ there by more than noise.
_FEW_KINDS, _SHARE_OF_THE_SURVEY = 3, 0.2
_MOST_SECONDS = 2.5
_MOST_BARREN_SIZES = 3


@dataclass(frozen=True)
class Overrun:
    """A valid input on which the program passed a limit, and the reference did not."""

    size: int
    input: bytes
    stop: Stop


@dataclass(frozen=True)
class _Trial:
    kind: int
    input: bytes
    run: Run


class Sweep:
    """Each size gets the timing of its slowest kind of input. `overrun` is the smallest that there was."""

    def __init__(
        self,
        engine: Engine,
        problem: Problem,
        program: Program,
        reference: Program,
        is_valid: Callable[[bytes], bool],
        progress: Progress,
    ) -> None:
        self._engine, self._problem, self._is_valid, self._progress = engine, problem, is_valid, progress
        self._program, self._reference = program, reference
        self.limit = problem.limits(program.toolchain.language).cpu_seconds
        self.timings: list[Timing] = []
        self.overrun: Overrun | None = None
        self._budget, self._most_seconds = Budget(engine, _TIMING), min(self.limit, _MOST_SECONDS)
        self._slowest_kind, self._next_kind, self._surveyed, self._is_wary = 0, 0, 0, False

    def climb(self, ladder: Ladder) -> None:
        barren = 0
        for size in ladder.sizes():
            barren = 0 if self._time(ladder, size) or size <= SMALL else barren + 1
            if self.overrun or barren == _MOST_BARREN_SIZES or self._budget.used > _CLIMBING_SHARE:
                break
        while (between := fitting.size_between(self.timings)) and not self._budget.is_spent:
            if not self._time(ladder, between):
                break
        self.timings.sort(key=lambda timing: timing.size)

    def stop_on(self, given: bytes) -> Stop:
        """Under the problem's real limits."""
        return self._run(self._program, given, self.limit).stop

    def _time(self, ladder: Ladder, size: int) -> bool:
        """Says whether the size got a timing."""
        self._progress(say("Timing the program"), round(100 * self._budget.used), 100)
        trials = sorted(self._trials(ladder, size), key=lambda x: (not x.run.succeeded, x.run.cpu_seconds))
        slowest = next(filter(self._is_fair, reversed(trials)), None)
        if slowest is None:
            return False
        run, self._slowest_kind = slowest.run, slowest.kind
        reference_limit = self._problem.limits(self._reference.toolchain.language).cpu_seconds
        right = self._run(self._reference, slowest.input, reference_limit)
        if not right.succeeded:
            return False
        if not run.succeeded and not (self.overrun and self.overrun.size < size):
            self.overrun = Overrun(size, slowest.input, run.stop)
        if run.stop not in (Stop.NONE, Stop.CPU, Stop.WALL):
            return False
        seconds = run.cpu_seconds if run.succeeded else self._most_seconds
        self.timings.append(Timing(size, seconds, right.cpu_seconds, run.succeeded))
        return True

    def _trials(self, ladder: Ladder, size: int) -> Iterator[_Trial]:
        """The kinds take turns. Beyond the small sizes, the one that was slowest goes first."""
        start, makers, share = self._budget.used, ladder.rung(size), _SHARE_OF_A_BARREN_SIZE
        kinds = [(self._next_kind + step) % len(makers) for step in range(len(makers))]
        kinds.sort(key=lambda kind: size <= SMALL or kind != self._slowest_kind)
        for tried, kind in enumerate(kinds, 1):
            self._next_kind = kind + 1 if kind != self._slowest_kind or size <= SMALL else self._next_kind
            if (given := makers[kind]()) and (not self._is_wary or self._is_valid(given)):
                run = self._run(self._program, given, self._most_seconds)
                # A crash ends early, and so says nothing of the time.
                if run.succeeded or run.stop is not Stop.NONE:
                    share = _SHARE_OF_THE_SURVEY if size == self._surveyed else _SHARE_OF_A_SIZE
                    yield _Trial(kind, given, run)
                if run.stop is not Stop.NONE:
                    return
            is_dear = self._budget.used - start > share
            if is_dear and size > SMALL and tried <= _FEW_KINDS and not self._surveyed:
                self._surveyed = size
            elif is_dear or self._budget.is_spent:
                return

    def _is_fair(self, trial: _Trial) -> bool:
        """Validators are slow, so only the slowest input is checked, until one turns out to be invalid."""
        is_valid = self._is_valid(trial.input)
        self._is_wary |= not is_valid
        return is_valid

    def _run(self, program: Program, given: bytes, seconds: float) -> Run:
        limits = self._problem.limits(program.toolchain.language)
        limits = dataclasses.replace(limits, cpu_seconds=seconds, wall_seconds=2 * seconds + 1)
        files = {self._problem.input_file: given} if self._problem.input_file else {}
        # The jury's solutions may use either the named file or the stream.
        stdin = b"" if files and program is self._program else given
        self._budget.runs += 1
        with self._engine.run(program, limits, stdin, files=files) as run:
            return run
