"""The verdict of a run that did not end well, and its cause in plain words."""

import re
import signal
from dataclasses import dataclass

from checkers.messages import Message, say
from judge.engine.compiling import Program
from judge.engine.executables import static_bytes
from judge.sandbox import Run, Stop
from judge.sandbox.stacks import machine_bytes
from judge.verdicts import Verdict


@dataclass(frozen=True)
class Ending:
    """`hint` comes from a fixed list. `message` may hold what the program chose, such as its exit code."""

    verdict: Verdict
    message: Message
    hint: Message


_TOO_MUCH_OUTPUT = (Verdict.OLE, say("Your program printed far too much. Is there an endless loop?"))
_STOPS = {
    Stop.CPU: (Verdict.TLE, say("Your program is too slow, or it has an endless loop.")),
    Stop.WALL: (Verdict.TLE, say("Your program waited or slept for too long.")),
    Stop.MEMORY: (
        Verdict.MLE,
        say("Your program used too much memory. Look for a huge array or an endless recursion."),
    ),
    Stop.OUTPUT: _TOO_MUCH_OUTPUT,
    Stop.DISK: (Verdict.OLE, say("Your program wrote too much into files.")),
    Stop.ABORTED: (Verdict.RTE, say("The judge stopped your program.")),
    Stop.TASKS: (Verdict.RTE, say("Your program started too many threads.")),
}
# The keys of a language's [crashes] table.
_CRASHES = {
    "out_of_memory": _STOPS[Stop.MEMORY],
    "division_by_zero": (Verdict.RTE, say("Your program divided by zero.")),
    "bad_index": (Verdict.RTE, say("Your program used an index or a key that does not exist.")),
    "bad_memory": (
        Verdict.RTE,
        say("Your program touched memory that is not its own. Check array sizes, indexes and pointers."),
    ),
    "bad_input": (Verdict.RTE, say("Your program failed to read the input. Check the input format.")),
    "missing_file": (
        Verdict.RTE,
        say("Your program tried to open a file. Read standard input and write standard output."),
    ),
    "missing_library": (Verdict.RTE, say("Your program uses a library that the judge does not have.")),
    "assertion": (Verdict.RTE, say("An assertion in your program failed.")),
}
_SIGNALS: dict[int | None, tuple[Verdict, Message]] = {
    signal.SIGSEGV: _CRASHES["bad_memory"],
    signal.SIGBUS: _CRASHES["bad_memory"],
    signal.SIGFPE: _CRASHES["division_by_zero"],
    signal.SIGABRT: (Verdict.RTE, say("Your program aborted, perhaps on an exception that nothing caught.")),
    signal.SIGILL: (
        Verdict.RTE,
        say("Your program reached an illegal instruction. Does a function lack its return statement?"),
    ),
    signal.SIGXFSZ: _TOO_MUCH_OUTPUT,
    signal.SIGXCPU: _STOPS[Stop.CPU],
    signal.SIGSYS: (Verdict.RTE, say("Your program made a system call of another architecture.")),
}
_CRASHED = (Verdict.RTE, say("Your program crashed."))
_ERROR_EXIT = (Verdict.RTE, say("Your program ended with an error. A right one ends with exit code 0."))
_REPORT_BYTES = 4096


def failure_of(run: Run, program: Program) -> Ending | None:
    if run.stop is not Stop.NONE:
        verdict, hint = _STOPS[run.stop]
        return Ending(verdict, hint, hint)
    if run.signal == signal.SIGSEGV and max(map(static_bytes, program.files.values())) > machine_bytes():
        # The kernel refuses to load such a program, and says so only with this signal.
        verdict, hint = _STOPS[Stop.MEMORY]
        return Ending(verdict, hint, hint)
    if run.signal:
        ending = say("signal {number}", number=run.signal)
        general = _SIGNALS.get(run.signal, _CRASHED)
    elif run.exit_code:
        ending = say("exit code {number}", number=run.exit_code)
        general = _ERROR_EXIT
    else:
        return None
    # The end first. After a deep recursion, though, the cause stands above a very long trace.
    parts = (run.errors[-_REPORT_BYTES:], run.errors)
    known = (
        _CRASHES[name]
        for report in (f"{part.decode(errors='replace')}\n{ending}" for part in parts)
        for name, pattern in program.toolchain.language.crashes.items()
        if re.search(pattern, report, re.M)
    )
    verdict, hint = next(known, general)
    return Ending(verdict, say("{cause} ({ending})", cause=hint, ending=ending), hint)
