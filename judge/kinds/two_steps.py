"""CMS's TwoSteps: `program 0 FILE` reads the input and writes FILE; `program 1 FILE` writes the output.

Each step has the whole limits, and a jail of its own.
"""

import io

from judge.kinds.setup import Attempt, Setup, kept, with_largest_use
from judge.problem import Test

_PASSED_ON = "message"


def attempt(setup: Setup, test: Test) -> Attempt:
    engine, program, limits = setup.engine, setup.program, setup.limits(test)
    first = engine.run(program, limits, test.input, ["0", _PASSED_ON], slot="process 0")
    if failure := setup.failure(test, first):
        return Attempt(first, failure)
    with first, kept(engine.collect(program, [_PASSED_ON], "process 0")) or io.BytesIO() as message:
        second = engine.run(program, limits, b"", ["1", _PASSED_ON], {_PASSED_ON: message}, "process 1")
    checked = setup.failure(test, second) or setup.checker.check(test, second.output)
    return Attempt(with_largest_use(second, first), checked)
