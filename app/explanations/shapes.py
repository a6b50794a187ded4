"""The shape of a problem's input, as staff read and correct it.

A version keeps the corrections and not the shape, so that the shape always follows the tests in force.
"""

from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel, Field
from sqlalchemy.orm import Session

from app.ground.locales import Locale
from app.ground.refusals import ConflictError, RefusalError
from app.problems import editing, operations, versions
from app.problems.manifest import Correction
from app.problems.models import Kind, Operation, Stage, Version
from app.problems.operations import OperationView
from app.problems.work import Work
from checkers.messages import Message, say
from judge.errors import InputError
from judge.explaining.shapes import correcting, learning, storing, telling
from judge.explaining.shapes.model import Shape


class _Report(BaseModel):
    shape: dict[str, Any] | None = None


class SentenceView(BaseModel):
    """A fact has a `key`. A range of values has a `field`, and reaches from `low` to `high`."""

    text: str
    depth: int
    key: str
    field: str
    low: str
    high: str


class ShapeView(OperationView):
    """With the corrections in force. With no `sentences`, the tests show no shape.

    An `outdated` one was learned from other tests. A `doubtful` one is used only with a validator, until
    staff trust it. With `corrections_fail`, no shape is used until they are forgotten.
    """

    sentences: list[SentenceView] = Field(default_factory=list)
    addable: list[SentenceView] = Field(default_factory=list)
    outdated: bool = False
    doubtful: bool = False
    corrections_fail: bool = False


def start(db: Session, slug: str, author_id: int) -> int:
    """One that is under way or done for the same tests is not started twice."""
    version = versions.current(db, slug)
    if earlier := latest(db, version):
        return earlier.id
    return operations.start(db, Kind.SHAPE, author_id, version, name=version.problem.slug).id


def latest(db: Session, version: Version) -> Operation | None:
    """For the tests of this version."""
    usable = Operation.status.in_([Stage.PENDING, Stage.READY])
    found = db.scalar(operations.of_problem(version.problem_id, [Kind.SHAPE]).where(usable).limit(1))
    return found if found and found.version and _tests_of(found.version) == _tests_of(version) else None


def perform(work: Work) -> None:
    work.progress(say("Learning the shape of the input"), 0, 0)
    shape = learning.from_problem(work.problem())
    work.report(_Report(shape=storing.to_json(shape) if shape else None))


def view(db: Session, operation: Operation, locale: Locale) -> ShapeView:
    assert operation.version
    current = versions.current(db, operation.version.problem.slug)
    shown = ShapeView(**operations.fields_of(operation, locale))
    shown.outdated = _tests_of(operation.version) != _tests_of(current)
    if shown.outdated or not (learned := _learned(operation)):
        return shown

    def said(sentences: Iterable[telling.Sentence]) -> list[SentenceView]:
        return [
            SentenceView.model_validate(vars(each) | {"text": locale.say(each.text)}) for each in sentences
        ]

    shape = corrected(learned, versions.manifest_of(current).failing_cases.corrections)
    shown.sentences, shown.corrections_fail = said(telling.sentences(shape or learned)), shape is None
    if shape:
        shown.addable, shown.doubtful = said(correcting.addable(shape)), shape.doubtful
    return shown


def corrected(shape: Shape, corrections: Iterable[Correction]) -> Shape | None:
    """None if a bound that staff set no longer fits, for without it a case could be invalid."""
    for each in corrections:
        try:
            shape = _applied(shape, each)
        except InputError:
            if each.action != "drop":
                return None
    return shape


def correct(db: Session, slug: str, correction: Correction, author_id: int) -> None:
    version = versions.current(db, slug)
    learned = (operation := latest(db, version)) and _learned(operation)
    before = learned and corrected(learned, versions.manifest_of(version).failing_cases.corrections)
    if not before:
        raise ConflictError(say("There is no shape of the present tests to correct."))
    try:
        after = _applied(before, correction)
    except InputError as error:
        raise RefusalError(*error.reasons) from None
    if after != before:
        with editing.revising(db, slug, _difference(before, after), author_id) as draft:
            draft.failing_cases.corrections.append(correction)


def forget_corrections(db: Session, slug: str, author_id: int) -> None:
    with editing.revising(db, slug, say("The corrections of the shape were forgotten."), author_id) as draft:
        draft.failing_cases.corrections.clear()


def _applied(shape: Shape, correction: Correction) -> Shape:
    if correction.action == "trust":
        return correcting.trusted(shape)
    if correction.action == "range":
        return correcting.with_range(shape, correction.key, correction.low, correction.high)
    return (correcting.with_fact if correction.action == "add" else correcting.without)(shape, correction.key)


def _difference(before: Shape, after: Shape) -> Message:
    old, new = (telling.in_words(each) for each in (before, after))
    if added := next((each for each in new if each not in old), None):
        return say("The shape now says: {sentence}", sentence=added)
    if dropped := next((each for each in old if each not in new), None):
        return say("The shape no longer says: {sentence}", sentence=dropped)
    return say("The shape was confirmed.")


def _learned(operation: Operation) -> Shape | None:
    stored = _Report.model_validate(operation.report).shape
    return storing.from_json(stored) if stored else None


def _tests_of(version: Version) -> set[tuple[str, str]]:
    return {(test.input, test.answer) for test in versions.manifest_of(version).tests}
