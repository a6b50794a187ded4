"""Problems as one contestant sees them: those that their contests show, with their own scores."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from sqlalchemy import ColumnElement, and_, select
from sqlalchemy.orm import Session

from app.contests import seats
from app.contests.models import Scoring
from app.contests.seats import Seat
from app.ground.locales import Locale
from app.ground.permissions import Viewer
from app.ground.refusals import NotFoundError
from app.leaderboard import standings
from app.leaderboard.models import Board
from app.problems import task_views, versions
from app.problems.models import Version
from app.problems.views import (
    LanguageLimit,
    ProblemSummary,
    ProblemView,
    Sample,
    group_views,
    sample_text,
    statement_html,
)
from app.storage import files
from app.submissions.models import Judgement, Submission, is_full
from app.submissions.veil import Veil
from checkers.messages import say
from judge.languages import Language
from judge.scoring import rounded


def summaries(db: Session, viewer: Viewer, locale: Locale) -> list[ProblemSummary]:
    problems = seats.visible_problems(db, viewer)
    current, best = versions.current_versions(db, [each.id for each in problems]), _best_scores(db, viewer)
    return [_summary(current[each.id], best, locale) for each in problems]


def in_contest(db: Session, seat: Seat, viewer: Viewer, locale: Locale) -> list[ProblemSummary]:
    """In the contest's order, with the best scores of the submissions to it."""
    if not seat.sees_problems:
        return []
    ids = [entry.problem_id for entry in seat.contest.entries]
    current = versions.current_versions(db, ids)
    counting = [Submission.contest_id == seat.contest.id, Submission.received_at >= seat.contest.starts_at]
    best = _best_scores(
        db, viewer, *counting, *([Submission.received_at < seat.ends_at] if seat.ends_at else [])
    )
    if seat.contest.scoring is Scoring.IOI_GROUPS:
        attempts = standings.attempts(db, seat.contest, Board.LIVE, [viewer.id]).get(viewer.id, {})
        cells = standings.results(seat.contest, attempts)[0]
        # Another contest may hide some of a problem's submissions, and with them the combined score.
        hidden = (
            select(Submission.problem_id).filter_by(user_id=viewer.id).where(Veil(db, viewer).hides_score())
        )
        best |= {key: cells[key].score for key in cells.keys() - set(db.scalars(hidden)) if cells[key].tries}
    return [_summary(current[each], best, locale) for each in ids]


def details(
    db: Session, version: Version, viewer: Viewer, locale: Locale, languages: Sequence[Language]
) -> ProblemView:
    manifest = versions.manifest_of(version)
    best = _best_scores(db, viewer, Submission.problem_id == version.problem_id)
    # A package may have one language's programs run by another, and then that one's limits apply.
    offered = {language.id: language for language in languages}
    limits = [
        (each, manifest.limits(offered.get(manifest.runtimes.get(each.id, ""), each))) for each in languages
    ]
    return ProblemView(
        **dict(_summary(version, best, locale)),
        **dict(task_views.of(db, version.problem.slug, manifest, locale, languages)),
        statement_html=statement_html(version.problem.slug, locale.choose(manifest.statements)),
        interactive=bool(manifest.interactor),
        input_file=manifest.input_file,
        output_file=manifest.output_file,
        strict=manifest.strict,
        preference=locale.choose(manifest.preference),
        samples=[
            Sample(input=sample_text(db, test.input), output=sample_text(db, test.answer))
            for test in manifest.samples
        ],
        groups=group_views(manifest, locale),
        languages=[
            LanguageLimit(
                id=language.id,
                name=language.name,
                time_limit=own.cpu_seconds,
                memory_limit=own.memory_bytes >> 20,
            )
            for language, own in limits
        ],
    )


def picture(db: Session, slug: str, name: str, viewer: Viewer) -> bytes:
    if sha256 := versions.manifest_of(seats.visible_version(db, slug, viewer)).pictures.get(name):
        return files.read(db, sha256)
    raise NotFoundError(say("There is no such file."))


def _best_scores(db: Session, viewer: Viewer, *conditions: ColumnElement[bool]) -> dict[int, Fraction | None]:
    """For each problem that was tried. None where no score is known to the viewer."""
    known = and_(Judgement.submission_id == Submission.id, Judgement.counted, ~Veil(db, viewer).hides_score())
    query = select(Submission.problem_id, Judgement.score).outerjoin(Judgement, known)
    best: dict[int, Fraction | None] = {}
    for problem_id, score in db.execute(query.where(Submission.user_id == viewer.id, *conditions)):
        best[problem_id] = max(
            (each for each in (score, best.get(problem_id)) if each is not None), default=None
        )
    return best


def _summary(version: Version, best: Mapping[int, Fraction | None], locale: Locale) -> ProblemSummary:
    manifest, score = versions.manifest_of(version), best.get(version.problem_id)
    return ProblemSummary(
        slug=version.problem.slug,
        title=locale.choose(manifest.title),
        version=version.number,
        public=version.problem.public,
        time_limit=manifest.time_limit,
        memory_limit=manifest.memory_limit,
        max_score=rounded(manifest.max_score),
        tried=version.problem_id in best,
        best_score=None if score is None else rounded(score),
        solved=score is not None and is_full(score, manifest.max_score),
        kind=manifest.task_kind.name,
    )
