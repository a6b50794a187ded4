"""What a search on the server may rely on: whose answers count, which shape, and whether tests may show."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import or_, select
from sqlalchemy.orm import Session

from app.contests import seats
from app.contests.models import Contest, ContestProblem
from app.explanations import cases, shapes
from app.problems import versions
from app.problems.manifest import Manifest
from app.problems.models import Version
from app.problems.work import Work
from app.submissions.keeping import stored_source
from app.submissions.models import Judgement, Submission, is_partial
from checkers.messages import NOTHING, Message, say
from judge.errors import InputError
from judge.explaining import Explanation, NoReferenceError, explain, references
from judge.explaining.shapes import learning
from judge.explaining.shapes.model import Shape
from judge.languages import Source
from judge.problem import Problem
from judge.progress import Progress
from judge.verdicts import Verdict

NO_REFERENCE = say(
    "To search for a failing case, a problem needs a right solution: "
    "one of the jury, or two accepted submissions of different authors."
)

_MOST_CANDIDATES = 12
_MOST_LOOKED_AT = 200


@dataclass(frozen=True)
class Grounds:
    """With a `second_reference`, both references are submissions, and a case needs them to agree."""

    problem: Problem
    reference: Source | None
    second_reference: Source | None
    shape: Shape | None
    use_shape: bool

    def explain(
        self,
        work: Work,
        source: Source,
        progress: Progress,
        *,
        reveal_tests: bool,
        thorough: bool = False,
        too_slow: bool = False,
    ) -> Explanation:
        given = {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        return explain(
            work.engine,
            source=source,
            progress=progress,
            reveal_tests=reveal_tests,
            thorough=thorough,
            too_slow=too_slow,
            **given,
        )


def obstacle(db: Session, version: Version) -> Message:
    manifest = versions.manifest_of(version)
    if reason := cases.obstacle(manifest):
        return reason
    return NOTHING if jury_solves(manifest) or len(accepted(db, version)) > 1 else NO_REFERENCE


def jury_solves(manifest: Manifest) -> bool:
    return bool(manifest.reference) or any(
        each.expected is Verdict.AC and not (each.partial or each.tolerated or each.scores)
        for each in manifest.solutions
    )


def accepted(db: Session, version: Version) -> list[Submission]:
    """The first few that pass these very tests, no two with the same author or the same file."""
    # That a search is offered must not tell of solutions that a frozen leaderboard hides.
    is_known = or_(
        Contest.freezes_at.is_(None),
        Contest.thawed_at.is_not(None),
        Submission.received_at < Contest.freezes_at,
    )
    query = (
        select(Submission, Judgement.score, Judgement.max_score)
        .join(Judgement, Judgement.submission_id == Submission.id)
        .join(Judgement.version)
        .outerjoin(Submission.contest)
        .where(Submission.problem_id == version.problem_id, Version.judging_key == version.judging_key)
        .where(Judgement.counted, Judgement.verdict == Verdict.AC, is_known)
    )
    found: list[Submission] = []
    for each, score, most in db.execute(query.order_by(Submission.id).limit(_MOST_LOOKED_AT)).all():
        is_new = all(each.user_id != other.user_id and each.source != other.source for other in found)
        if is_new and not is_partial(Verdict.AC, score, most) and not each.has_outputs:
            found.append(each)
        if len(found) == _MOST_CANDIDATES:
            break
    return found


def opens_tests(db: Session, version: Version) -> bool:
    """Whether a contestant's case may come from a secret test. A contest that is still to come counts too."""
    if not versions.manifest_of(version).failing_cases.shrinks_tests:
        return False
    holding = select(Contest).join(Contest.entries).where(ContestProblem.problem_id == version.problem_id)
    return all(map(seats.is_over, db.scalars(holding)))


def of(work: Work, searched: Source) -> Grounds:
    problem, settings = work.problem(), work.manifest().failing_cases
    shape, use_shape = None, settings.uses_shape
    if use_shape and settings.corrections:
        learned = learning.from_problem(problem)
        shape = learned and shapes.corrected(learned, settings.corrections)
        use_shape = shape is not None
    if next(references.trusted(work.engine, problem), None):
        return Grounds(problem, None, None, shape, use_shape)
    first, second = _two_right(work, problem, searched)
    return Grounds(problem, first, second, shape, use_shape)


def _two_right(work: Work, problem: Problem, searched: Source) -> Sequence[Source]:
    with work.database.read() as db:
        submissions = accepted(db, db.get_one(Version, work.operation.version_id))
        sources = [stored_source(db, each, problem.function_graders) for each in submissions]
    right: list[Source] = []
    for source in sorted(sources, key=lambda each: each.language.time_factor):
        if source.text == searched.text or not work.engine.self_test(source.language).toolchain:
            continue
        try:
            references.prove(work.engine, problem, source)
        except InputError:
            # The reason would name someone else's file and a secret test.
            continue
        right.append(source)
        if len(right) == 2:
            return right
    raise NoReferenceError(NO_REFERENCE)
