"""Outputs that a contestant sends in place of a program's."""

import dataclasses
import io
import os

from checkers.messages import say
from judge.jury.checking import Checked
from judge.kinds import batch
from judge.kinds.setup import Attempt, Setup
from judge.problem import Batch, Test
from judge.sandbox import MIB, Run, Stop
from judge.text import copy_normalized
from judge.verdicts import Verdict

# A contestant may take the whole contest to make an output, so the task's own limits mean nothing.
_LEAST_SECONDS, _LEAST_MIB = 60, 2048


def attempt(setup: Setup, test: Test) -> Attempt:
    """A program, such as a solution of the jury, stands for the outputs that it prints."""
    if test.name in setup.outputs or not setup.has_program:
        return _check_sent(setup, test)
    problem = setup.problem
    seconds, memory = max(problem.time_limit, _LEAST_SECONDS), max(problem.memory_limit, _LEAST_MIB)
    return batch.attempt(setup, dataclasses.replace(test, time_limit=seconds, memory_limit=memory))


def attempt_beside_program(setup: Setup, test: Test) -> Attempt:
    """For a batch task that takes outputs. Its checker is told which of the two it is checking."""
    kind = setup.problem.kind
    assert isinstance(kind, Batch)
    sent = test.name in setup.outputs or test.name in kind.outputs_only or not setup.has_program
    if setup.problem.checker_programs:
        origin = "outputonly" if sent else "batch"
        test = dataclasses.replace(test, checker_arguments=(*test.checker_arguments, origin))
    return _check_sent(setup, test) if sent else batch.attempt(setup, test)


def not_sent() -> Attempt:
    reason = say("No output was sent for this test.")
    return Attempt(Run(Stop.NONE, 0, None, 0, 0, 0, io.BytesIO(), b""), Checked(Verdict.WA, reason, reason))


def _check_sent(setup: Setup, test: Test) -> Attempt:
    missing, limit = not_sent(), setup.problem.output_limit
    if (path := setup.outputs.get(test.name)) is None:
        return missing
    if path.stat().st_size > limit * MIB:
        reason = say("The output is larger than {most} MiB.", most=limit)
        return Attempt(missing.run, Checked(Verdict.OLE, reason, reason))
    output = io.FileIO(os.memfd_create("output"), "r+")
    with open(path, "rb") as sent:
        # As the jury's answers were read: an output made on Windows has CRLF, and from PowerShell is UTF-16.
        copy_normalized(sent, output, test.name, lenient=True)
    output.seek(0)
    return Attempt(dataclasses.replace(missing.run, output=output), setup.checker.check(test, output))
