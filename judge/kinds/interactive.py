"""The program talks to the problem's interactor on its standard streams."""

import dataclasses
import io
from collections.abc import Mapping

from judge.jury.protocols import CONVENTIONS
from judge.kinds.conversation import converse
from judge.kinds.setup import Attempt, Setup, kept, was_held_up
from judge.problem import Test
from judge.verdicts import Verdict


def attempt(setup: Setup, test: Test, slot: str = "", carried: Mapping[str, bytes] | None = None) -> Attempt:
    """`carried` are files for the interactor."""
    protocol, interactor = setup.problem.protocol, setup.interactor
    talk = converse(
        setup.engine, setup.program, setup.limits(test), interactor, protocol, test, slot, carried
    )
    if not talk.rejected_first and (failure := setup.failure(test, talk.run)):
        return Attempt(talk.run, failure, was_held_up(talk.run, talk.interactor_run))
    report_name = CONVENTIONS[protocol].report
    if talk.checked.verdict is not Verdict.AC or not (report_name and setup.checker.programs):
        return Attempt(talk.run, talk.checked)
    with kept(interactor.collect([report_name])) or io.BytesIO() as report:
        checked = setup.checker.check(test, report)
    score = talk.checked.score if checked.score is None else checked.score
    return Attempt(talk.run, dataclasses.replace(checked, score=score))
