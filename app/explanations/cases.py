"""A failing case, as an operation's report keeps it and as a reader gets it."""

from typing import Any, Literal

from pydantic import BaseModel
from sqlalchemy.orm import Session

from app.explanations.faults import FaultView, StoredFault
from app.explanations.timings import GrowthView, StoredGrowth
from app.ground.locales import Locale
from app.problems import public_files
from app.problems.manifest import Manifest
from app.problems.work import Work
from app.storage import files
from checkers.messages import Message, say
from judge import explaining
from judge.explaining import Explanation
from judge.explaining.differences import Difference, Spot
from judge.text import readable
from judge.verdicts import Verdict

_MOST_PRINTED_CHARACTERS = 4000

NEEDS_PROGRAM = say("A failing case can be searched for only in a program, not in output files.")


class Finding(BaseModel):
    """With no `verdict`, nothing was found. `input` and `answer` are hashes of files."""

    message: dict[str, Any]
    tried: int
    verdict: Verdict | None = None
    input: str = ""
    answer: str = ""
    output: str = ""
    errors: str = ""
    picture: str | None = None
    validated: bool = True
    by_submissions: bool = False
    difference: Difference | None = None
    fault: StoredFault | None = None
    growth: StoredGrowth | None = None


class FindingView(BaseModel):
    """`message` is the reason that the case fails, or else says how much was tried.

    `picture` is SVG from the problem's own program. Show it only as an image. Unless the case is `validated`,
    only the shape of the tests speaks for its input. With `by_submissions`, the `expected` output is what two
    accepted submissions agree on.
    """

    found: bool = False
    verdict: Verdict | None = None
    message: str = ""
    tried: int = 0
    input: str | None = None
    output: str | None = None
    expected: str | None = None
    errors: str | None = None
    picture: str | None = None
    validated: bool = True
    by_submissions: bool = False
    difference: Difference | None = None
    fault: FaultView | None = None
    growth: GrowthView | None = None

    def around_difference(self, side: Literal["output", "expected"]) -> tuple[str, str, str] | None:
        """The text before, at and after it. None if it lies in the part that was cut off."""
        if not self.difference:
            return None
        spot: Spot = getattr(self.difference, side)
        text: str = getattr(self, side)
        lines = text.split("\n")
        if spot.line > len(lines) or spot.column - 1 + spot.length > len(lines[spot.line - 1]):
            return None
        start = sum(len(each) + 1 for each in lines[: spot.line - 1]) + spot.column - 1
        return text[:start], text[start : start + spot.length], text[start + spot.length :]


def obstacle(manifest: Manifest) -> Message:
    """Of those that no accepted submission can remove."""
    if not public_files.takes_program(manifest):
        return NEEDS_PROGRAM
    if not (manifest.failing_cases.uses_shape or manifest.validators):
        return say("Failing cases are turned off for this problem.")
    return explaining.kind_obstacle(manifest.interactor, manifest.task_kind)


def stored(work: Work, explanation: Explanation, by_submissions: bool = False) -> Finding:
    finding = Finding(message=explanation.message.to_json(), tried=explanation.effort.tried)
    finding.fault = StoredFault.of(explanation.fault) if explanation.fault else None
    finding.growth = StoredGrowth.of(explanation.growth) if explanation.growth else None
    finding.validated = explanation.validated or not (explanation.case or explanation.growth)
    if case := explanation.case:
        finding.verdict, finding.picture = case.verdict, explanation.picture
        finding.by_submissions = by_submissions
        finding.difference = explanation.difference
        finding.input, finding.answer = work.store(case.input), work.store(case.expected)
        finding.output = readable(case.output, _MOST_PRINTED_CHARACTERS)
        finding.errors = readable(case.errors, _MOST_PRINTED_CHARACTERS, keep_end=True)
    return finding


def view(db: Session, finding: Finding, locale: Locale, most_characters: int) -> FindingView:
    shown = FindingView(message=locale.say(Message.from_json(finding.message)), tried=finding.tried)
    shown.fault = finding.fault.view(locale) if finding.fault else None
    shown.growth = finding.growth.view(locale) if finding.growth else None
    shown.validated = finding.validated
    if finding.verdict:
        shown.found, shown.verdict, shown.picture = True, finding.verdict, finding.picture
        shown.output, shown.errors = finding.output, finding.errors
        shown.by_submissions = finding.by_submissions
        shown.difference = finding.difference
        shown.input, shown.expected = (
            readable(files.start_of(db, sha256, most_characters + 1), most_characters)
            for sha256 in (finding.input, finding.answer)
        )
    return shown
