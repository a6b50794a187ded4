"""How long a stage of a search may go on. Counts and CPU time decide, so a busy machine finds the same."""

import time
from dataclasses import dataclass

from judge.engine import Engine

# Only a backstop, for programs that sleep and for a machine that is swamped.
_WALL_FACTOR = 8


@dataclass(frozen=True)
class Allowance:
    """It ends after `most_runs`, or after `seconds` of CPU time.

    A program that is slow to start still gets `least_runs`, if they fit in `most_seconds`.
    """

    most_runs: int
    seconds: float
    least_runs: int
    most_seconds: float


class Budget:
    """The CPU time is that of every sandboxed program and of this thread."""

    def __init__(self, engine: Engine, allowance: Allowance) -> None:
        self._engine, self._allowance = engine, allowance
        self._deadline = time.monotonic() + _WALL_FACTOR * allowance.most_seconds
        self._start = self._cpu_seconds()
        self.runs = 0

    @property
    def used(self) -> float:
        """From 0 to 1."""
        allowed, seconds = self._allowance, self._cpu_seconds() - self._start
        if time.monotonic() > self._deadline:
            return 1
        usual = min(seconds / allowed.seconds, self.runs / allowed.least_runs)
        return min(1, max(usual, self.runs / allowed.most_runs, seconds / allowed.most_seconds))

    @property
    def is_spent(self) -> bool:
        return self.used >= 1

    def _cpu_seconds(self) -> float:
        return self._engine.cpu_seconds + time.thread_time()
