"""A failing case, as an operation's report keeps it and as a reader gets it."""

from typing import Any

from pydantic import BaseModel
from sqlalchemy.orm import Session

from app.ground.locales import Locale
from app.problems import public_files
from app.problems.manifest import Manifest
from app.problems.work import Work
from app.storage import files
from checkers.messages import Message, say
from judge import explaining
from judge.explaining import Explanation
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


class FindingView(BaseModel):
    """`message` is the reason that the case fails, or else says how much was tried.

    `picture` is SVG from the problem's own program. Show it only as an image.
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


def obstacle(manifest: Manifest) -> Message:
    if not public_files.takes_program(manifest):
        return NEEDS_PROGRAM
    return explaining.obstacle(
        generator=manifest.generator,
        validators=manifest.validators,
        reference=manifest.reference,
        interactor=manifest.interactor,
        kind=manifest.task_kind,
    )


def stored(work: Work, explanation: Explanation) -> Finding:
    finding = Finding(message=explanation.message.to_json(), tried=explanation.effort.tried)
    if case := explanation.case:
        finding.verdict, finding.picture = case.verdict, explanation.picture
        finding.input, finding.answer = work.store(case.input), work.store(case.expected)
        finding.output = readable(case.output, _MOST_PRINTED_CHARACTERS)
        finding.errors = readable(case.errors, _MOST_PRINTED_CHARACTERS, keep_end=True)
    return finding


def view(db: Session, finding: Finding, locale: Locale, most_characters: int) -> FindingView:
    shown = FindingView(message=locale.say(Message.from_json(finding.message)), tried=finding.tried)
    if finding.verdict:
        shown.found, shown.verdict, shown.picture = True, finding.verdict, finding.picture
        shown.output, shown.errors = finding.output, finding.errors
        shown.input, shown.expected = (
            readable(files.start_of(db, sha256, most_characters + 1), most_characters)
            for sha256 in (finding.input, finding.answer)
        )
    return shown
