"""The checker or the interactor asks for another run by leaving its input in feedback/nextpass.in.

Each pass has the whole limits, and a jail of its own. The jury's other feedback files stay from pass to pass.
"""

import dataclasses

from checkers.messages import say
from judge.jury.checking import jury_fault
from judge.kinds import batch, interactive
from judge.kinds.setup import Attempt, Setup, with_largest_use
from judge.problem import MultiPass, Test
from judge.sandbox import Run
from judge.verdicts import Verdict

_NEXT_INPUT = "feedback/nextpass.in"
# Passes take turns among these, so that many passes do not need as many jails.
_MOST_JAILS = 4


def attempt(setup: Setup, test: Test) -> Attempt:
    problem = setup.problem
    assert isinstance(problem.kind, MultiPass)
    one_pass = interactive.attempt if problem.interactor else batch.attempt
    deciding = [setup.interactor] if problem.interactor else setup.checker.programs[-1:]
    carried: dict[str, bytes] = {}
    earlier: list[Run] = []
    with setup.engine.cache.temporary() as folder:
        for number in range(1, problem.kind.passes + 1):
            this = one_pass(setup, test, f"process {number % _MOST_JAILS}", carried)
            run, checked = with_largest_use(this.run, *earlier), this.checked
            if checked.verdict is not Verdict.AC:
                message = say("Pass {number}: {message}", number=number, message=checked.message)
                return Attempt(run, dataclasses.replace(checked, message=message), this.held_up)
            carried = {name: file.read() for each in deciding for name, file in each.collect(["feedback/*"])}
            if _NEXT_INPUT not in carried:
                return Attempt(run, checked)
            if number < problem.kind.passes:
                run.output.close()
            earlier.append(run)
            test = dataclasses.replace(test, input=folder / str(number))
            test.input.write_bytes(carried.pop(_NEXT_INPUT))
    return Attempt(run, jury_fault(say("The checker asked for more than {most} passes.", most=len(earlier))))
