"""A manager talks to one or more processes of the submission, each in a jail of its own, as in CMS."""

import contextlib
import dataclasses
import io
import os
import time

from checkers.messages import say
from judge.jury.checking import Checked, reading_of
from judge.kinds.conversation import ready
from judge.kinds.fifos import Fifos, connected
from judge.kinds.setup import Attempt, Setup, was_held_up
from judge.problem import UNCHECKED, Communication, Protocol, Test
from judge.sandbox import ON_FIFOS, Run, Started, Stop, fifo_path, sealed_copy
from judge.verdicts import Verdict

# Once one side has ended, this often the other is released from waiting for it.
_RELEASE_SECONDS = 0.002
_MANAGER = -1


def attempt(setup: Setup, test: Test) -> Attempt:
    kind = setup.problem.kind
    assert isinstance(kind, Communication)
    with contextlib.ExitStack() as stack:
        fifos = stack.enter_context(connected(kind.processes))
        printed = stack.enter_context(io.FileIO(os.memfd_create("manager"), "r+"))
        manager = setup.interactor.start(
            list(map(fifo_path, range(len(fifos.for_manager)))),
            {"input.txt": test.input},
            sealed_copy(test.input, stack),
            printed.fileno(),
            setup.limits(test),
            fifos.for_manager,
        )
        started = {_MANAGER: stack.enter_context(manager)}
        for number, own in enumerate(fifos.for_process):
            arguments = [fifo_path(0), fifo_path(1)] if kind.fifos else []
            arguments += [str(number)] if kind.processes > 1 or kind.always_numbered else []
            nothing = sealed_copy(b"", stack)
            discarded = stack.enter_context(io.FileIO(os.memfd_create("output"), "r+")).fileno()
            streams = (nothing, discarded) if kind.fifos else (ON_FIFOS, ON_FIFOS)
            process = setup.engine.start(
                setup.program,
                setup.limits(test),
                *streams,
                arguments,
                dict(test.files),
                f"process {number}",
                own,
            )
            started[number] = stack.enter_context(process)
        return _Session(setup, test, fifos, printed, started).outcome()


class _Session:
    """Follows the runs until it is clear who is at fault, and then ends the rest."""

    def __init__(
        self, setup: Setup, test: Test, fifos: Fifos, printed: io.FileIO, running: dict[int, Started]
    ) -> None:
        self._setup, self._test, self._fifos, self._printed = setup, test, fifos, printed
        self._running, self._count = running, len(running) - 1
        self._prints_output = bool(setup.checker.programs) or setup.problem.checker == UNCHECKED
        self._runs: list[Run] = []
        self._failed: Run | None = None
        self._manager_run: Run | None = None
        self._ruling: Checked | None = None
        self._manager_stopped = False
        self._deadline = float("inf")

    def outcome(self) -> Attempt:
        ended: set[int] = set()
        while self._running:
            waiting = {each.fileno(): number for number, each in self._running.items()}
            # The manager last, so that a process that ended along with it is not taken for a live one.
            over = [waiting[each] for each in ready(*waiting, seconds=_RELEASE_SECONDS if ended else None)]
            for number in sorted(over, reverse=True):
                ended.add(number)
                run = self._running.pop(number).wait()
                if number == _MANAGER:
                    self._manager_ended(run)
                else:
                    self._process_ended(number, run)
            for number in range(self._count) if _MANAGER in ended else ended:
                self._fifos.release(number)
            if _MANAGER in self._running and time.monotonic() > self._deadline:
                self._running[_MANAGER].abort()
                self._deadline = float("inf")
        return self._verdict()

    def _process_ended(self, number: int, run: Run) -> None:
        self._runs.append(run)
        if run.stop is not Stop.ABORTED and self._setup.failure(self._test, run):
            at_limit = run.stop is not Stop.NONE or run.succeeded
            if at_limit or self._ruled(Verdict.AC) or not self._fifos.manager_left_first(number):
                self._fail(run)
        if list(self._running) == [_MANAGER]:
            self._deadline = min(self._deadline, time.monotonic() + self._setup.interactor.last_seconds)

    def _fail(self, run: Run) -> None:
        self._failed = self._failed or run
        # A process may have waited for a manager that hangs, so that one must still end by itself.
        self._manager_stopped = self._failed.stop is not Stop.WALL
        for number, other in self._running.items():
            if number != _MANAGER or self._manager_stopped:
                other.abort()

    def _manager_ended(self, run: Run) -> None:
        self._manager_run = run
        if self._manager_stopped:
            return
        setup, run = self._setup, dataclasses.replace(run, output=self._printed)
        if self._prints_output and run.succeeded:
            self._ruling = setup.checker.check(self._test, self._printed)
        else:
            self._ruling = reading_of(Protocol.CMS, setup.interactor, run)
        if self._ruling.verdict is Verdict.JE:
            if run.stop is not Stop.NONE:
                self._failed = None
            elif b"Broken pipe" in run.errors:
                reason = say("Your program ended before the conversation was over.")
                self._ruling = Checked(Verdict.WA, reason, reason)
        if self._ruling.verdict is not Verdict.AC:
            # One that has let go of its FIFOs is ending anyway, and how it ends may be the cause.
            for number, process in self._running.items():
                if not self._fifos.process_left_first(number):
                    process.abort()

    def _ruled(self, verdict: Verdict) -> bool:
        return self._ruling is not None and self._ruling.verdict is verdict

    def _verdict(self) -> Attempt:
        # Where the manager accepts, a process has no excuse for failing.
        unexcused = (run for run in self._runs if self._ruled(Verdict.AC) and not run.succeeded)
        failed = self._failed or next(unexcused, None)
        ending = failed or dataclasses.replace(self._runs[0], stop=Stop.NONE, exit_code=0, signal=None)
        total = dataclasses.replace(
            ending,
            cpu_seconds=sum(run.cpu_seconds for run in self._runs),
            wall_seconds=max(run.wall_seconds for run in self._runs),
            memory_kib=sum(run.memory_kib for run in self._runs),
            # What a manager prints is an output only where a checker reads it.
            output=io.FileIO(os.dup(self._printed.fileno())) if self._prints_output else io.BytesIO(),
        )
        failure = None if self._ruled(Verdict.JE) and not failed else self._setup.failure(self._test, total)
        checked = failure or self._ruling
        assert checked
        return Attempt(total, checked, was_held_up(ending, self._manager_run, *self._runs))
