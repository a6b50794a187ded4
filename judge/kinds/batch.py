"""The program reads the input and writes an output, on its standard streams or in named files."""

import dataclasses
import io
import os
from collections.abc import Mapping
from typing import IO

from checkers.messages import say
from judge.jury.checking import Checked
from judge.kinds.setup import Attempt, Setup, kept
from judge.problem import Test
from judge.sandbox import Stop
from judge.verdicts import Verdict

# Output is far too long beyond this many times the answer's size, and this many bytes more.
_FLOOD_FACTOR, _FLOOD_BYTES = 10, 8 << 10


def attempt(setup: Setup, test: Test, slot: str = "", carried: Mapping[str, bytes] | None = None) -> Attempt:
    """`carried` are files for the checker."""
    problem, limits, files = setup.problem, setup.limits(test), dict(test.files)
    if problem.input_file:
        files[problem.input_file] = test.input
    stdin = b"" if problem.input_file else test.input
    run = setup.engine.run(setup.program, limits, stdin, test.arguments, files, slot)
    if problem.output_file:
        run.output.close()
        left = kept(setup.engine.collect(setup.program, [problem.output_file], slot))
        run = dataclasses.replace(run, output=left or io.BytesIO())
        if left and os.fstat(left.fileno()).st_size > limits.output_bytes:
            run = dataclasses.replace(run, stop=Stop.OUTPUT)
        if run.succeeded and not left:
            missing = say("Your program did not write the file {name}.", name=problem.output_file)
            return Attempt(
                run, setup.failure(test, run) or setup.advised(test, Checked(Verdict.WA, missing, missing))
            )
    if run.stop in (Stop.CPU, Stop.WALL) and _is_flood(setup, run.output, test):
        run = dataclasses.replace(run, stop=Stop.OUTPUT)

    def checked() -> Checked:
        return setup.checker.check(test, run.output, carried)

    failure = setup.failure(test, run, lambda: checked().verdict is Verdict.AC)
    return Attempt(run, failure or setup.advised(test, checked()))


def _is_flood(setup: Setup, output: IO[bytes], test: Test) -> bool:
    """An endless printer that flushes each line runs out of time before it reaches the output limit."""
    size = output.seek(0, os.SEEK_END)
    output.seek(max(size - _FLOOD_BYTES, 0))
    ending = output.read(_FLOOD_BYTES)
    output.seek(0)
    if size <= _FLOOD_FACTOR * test.answer.stat().st_size + _FLOOD_BYTES:
        return False
    # With a checker of its own, a problem's answer file need not resemble a right output.
    return not setup.problem.checker_programs or ending.isspace()
