"""Lets a program talk to a problem's interactor, and tells which of them ended first.

Neither side gets SIGPIPE, and neither gets end-of-file from the other's ending before that is recorded, so
the order is certain. Whatever the survivor still writes is thrown away, so it cannot block.
"""

import contextlib
import fcntl
import io
import os
import select
import sys
import termios
import time
from collections.abc import Mapping
from dataclasses import dataclass

from judge.engine import Engine
from judge.engine.compiling import Program
from judge.jury import JuryProgram
from judge.jury.checking import Checked, invocation, reading_of
from judge.problem import Protocol, Test
from judge.sandbox import MIB, Limits, Run, Started, Stop
from judge.verdicts import Verdict

# How long an interactor may take to object to a failed program's last words, once it has read them.
_LAST_WORDS_SECONDS = 0.05
_MOST_READING_SECONDS = 2
# An interactor that writes this much more to a program that has ended will never stop.
_MOST_UNHEARD_BYTES = 64 * MIB


@dataclass(frozen=True)
class Conversation:
    """With `rejected_first`, how the program ended does not matter."""

    run: Run
    checked: Checked
    rejected_first: bool
    interactor_run: Run | None = None


def converse(
    engine: Engine,
    program: Program,
    limits: Limits,
    interactor: JuryProgram,
    protocol: Protocol,
    test: Test,
    slot: str = "",
    carried: Mapping[str, bytes] | None = None,
) -> Conversation:
    """The interactor finds the `carried` files in its folder."""
    arguments, files = invocation(protocol, test)
    with contextlib.ExitStack() as stack:
        to_program, from_interactor = _pipe(stack)
        to_interactor, from_program = _pipe(stack)
        jury = stack.enter_context(
            interactor.start(
                arguments,
                {**files, **(carried or {})},
                to_interactor.fileno(),
                from_interactor.fileno(),
                limits,
            )
        )
        # Its launcher holds this end for as long as is needed.
        from_interactor.close()
        solution = stack.enter_context(
            engine.start(
                program,
                limits,
                to_program.fileno(),
                from_program.fileno(),
                test.arguments,
                dict(test.files),
                slot,
            )
        )

        run = None
        if jury.fileno() not in ready(jury.fileno(), solution.fileno()):
            run = solution.wait()
            if run.succeeded or not _objects_unprompted(jury, to_interactor.fileno()):
                from_program.close()
                last = _last_words(jury, to_program.fileno(), interactor.last_seconds)
                # An interactor that hangs makes any program wait too long.
                return Conversation(
                    run, reading_of(protocol, interactor, last), last.stop is not Stop.NONE, last
                )

        checked = reading_of(protocol, interactor, last := jury.wait())
        if run is None:
            if checked.verdict is not Verdict.AC:
                solution.abort()
            run = _drained(solution, to_interactor.fileno())
        return Conversation(run, checked, checked.verdict is not Verdict.AC, last)


def _pipe(stack: contextlib.ExitStack) -> tuple[io.FileIO, io.FileIO]:
    reading, writing = os.pipe()
    # A run of another user may open it again as /dev/stdin.
    os.fchmod(reading, 0o666)
    return stack.enter_context(io.FileIO(reading, "r")), stack.enter_context(io.FileIO(writing, "w"))


def ready(*descriptors: int, seconds: float | None = None) -> list[int]:
    waiting = select.poll()
    for descriptor in descriptors:
        waiting.register(descriptor, select.POLLIN)
    return [descriptor for descriptor, _ in waiting.poll(None if seconds is None else seconds * 1000)]


def _objects_unprompted(jury: Started, unread: int) -> bool:
    """Whether the interactor ends on what was already sent. A wrong answer and then a crash is still WA."""
    deadline = time.monotonic() + _MOST_READING_SECONDS
    while int.from_bytes(fcntl.ioctl(unread, termios.FIONREAD, bytes(4)), sys.byteorder):
        if ready(jury.fileno(), seconds=0.001) or time.monotonic() > deadline:
            break
    return bool(ready(jury.fileno(), seconds=_LAST_WORDS_SECONDS))


def _drained(survivor: Started, its_output: int) -> Run:
    while survivor.fileno() not in ready(survivor.fileno(), its_output):
        os.read(its_output, 1 << 16)
    return survivor.wait()


def _last_words(jury: Started, its_output: int, seconds: float) -> Run:
    deadline, unheard, watched = time.monotonic() + seconds, 0, [jury.fileno(), its_output]
    while unheard < _MOST_UNHEARD_BYTES and (left := deadline - time.monotonic()) > 0:
        readable = ready(*watched, seconds=left)
        if jury.fileno() in readable:
            return jury.wait()
        if readable and not (size := len(os.read(its_output, 1 << 16))):
            watched.pop()
        elif readable:
            unheard += size
    jury.abort()
    return jury.wait()
