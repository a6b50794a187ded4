"""Runs a submission's next tests on idle cores. The walk still takes the results in its own order."""

import contextvars
import logging
import threading
from collections.abc import Callable

from judge.engine import Engine
from judge.grading.runs import Runs, TestResult, run_test
from judge.jury.checking import Checked
from judge.kinds.running import TestRunner
from judge.problem import Group, Problem, Test
from judge.sandbox import cores

# Another core needs jails of its own, which pays only once tests are seen to take this long.
_WORTH_HELPING_MS = 40
_MOST_HELPERS = 7
# A run that took this much longer than its CPU time had to share its core.
_SHARED_FACTOR, _SHARED_MS = 1.25, 20

_Turn = tuple[object, Group, Test]


class Spread:
    """`runner_for` makes a runner for an engine. Without `helped`, every test is run by the asking thread."""

    def __init__(
        self,
        engine: Engine,
        problem: Problem,
        runner_for: Callable[[Engine], TestRunner],
        runs: Runs,
        helped: bool,
    ) -> None:
        self._engine, self._problem, self._runner_for, self._runs = engine, problem, runner_for, runs
        self._runner, self._may_ask = runner_for(engine), helped
        self._turns: list[_Turn] = []
        self._positions: dict[str, int] = {}
        self._position = 0
        self._changed = threading.Condition()

    def result_of(self, group: Group, test: Test) -> tuple[TestResult, Checked]:
        key, known = self._runner.key(test), self._runs.known
        if self._turns:
            self._position = self._positions[test.name]
            while key not in known:
                self._work_or_wait(key)
        elif key not in known:
            self._runs.begun.add(key)
            known[key] = run_test(self._runner, group, test)
            if self._may_ask and known[key][0].cpu_ms >= _WORTH_HELPING_MS:
                self._call_helpers(test)
        return known[key]

    def _call_helpers(self, last: Test) -> None:
        self._may_ask = False
        tests = {test.name: (group, test) for group in self._problem.groups for test in group.tests}
        for position, leaf in enumerate(self._problem.scoring().leaves()):
            self._turns.append((self._runner.key(tests[leaf.test][1]), *tests[leaf.test]))
            self._positions[leaf.test] = position
        self._position = self._positions[last.name]
        for _ in range(min(cores.count() - 1, _MOST_HELPERS)):
            # Daemons, and never waited for: a test that can no longer matter must not delay the verdict.
            threading.Thread(target=contextvars.copy_context().run, args=[self._help], daemon=True).start()

    def _work_or_wait(self, wanted: object) -> None:
        with self._changed:
            turn = self._take()
            if turn is None and wanted not in self._runs.known:
                self._changed.wait()
        if turn:
            self._run(self._runner, turn)

    def _take(self) -> _Turn | None:
        """The first test from the walk's place on that nobody has begun."""
        with self._changed:
            waiting = (self._turns[at] for at in range(self._position, len(self._turns)))
            turn = next((each for each in waiting if each[0] not in self._runs.begun), None)
            if turn is None or self._runs.over:
                return None
            self._runs.begun.add(turn[0])
            return turn

    def _run(self, runner: TestRunner, turn: _Turn) -> TestResult:
        key, group, test = turn
        try:
            self._runs.known[key] = run_test(runner, group, test)
        finally:
            with self._changed:
                if key not in self._runs.known:
                    self._runs.begun.discard(key)
                self._changed.notify_all()
        return self._runs.known[key][0]

    def _help(self) -> None:
        try:
            while not self._runs.over:
                with cores.staying(cores.idle()) as core:
                    if core != cores.ANY_CORE and not self._help_until_disturbed():
                        return
        except Exception:
            # The walk runs that test itself, and meets the fault if it is a real one.
            logging.getLogger(__name__).debug("A helping thread gave up.", exc_info=True)

    def _help_until_disturbed(self) -> bool:
        """Says whether there is more to do."""
        with self._engine.twin() as engine:
            runner = self._runner_for(engine)
            while turn := self._take():
                result = self._run(runner, turn)
                if result.wall_ms > _SHARED_FACTOR * result.cpu_ms + _SHARED_MS:
                    return True
        return False
