from collections import defaultdict
from fractions import Fraction

from pydantic import BaseModel
from sqlalchemy import Select, select
from sqlalchemy.orm import Session

from app.accounts.models import Role, User
from app.contests import contests
from app.leaderboard.models import Standing
from app.locales import Locale
from app.problems import versions
from app.submissions.models import Judgement, Submission
from judge.scoring import rounded


class Column(BaseModel):
    slug: str
    title: str
    max_score: int | float


class Row(BaseModel):
    """`problems` has the best score on each problem that was tried."""

    rank: int
    username: str
    name: str
    score: int | float
    problems: dict[str, int | float]


class Leaderboard(BaseModel):
    contest: str
    title: str
    problems: list[Column]
    rows: list[Row]


def refresh(db: Session, submission: Submission) -> None:
    """Works the cell out again rather than raising it, because a rejudge can lower a score."""
    if submission.contest_id is not None:
        counted = _counted_scores(submission.user_id, submission.problem_id)
        scores = db.scalars(counted.where(Submission.contest_id == submission.contest_id))
        db.merge(
            Standing(
                contest_id=submission.contest_id,
                user_id=submission.user_id,
                problem_id=submission.problem_id,
                score=max(score or Fraction() for score in scores),
            )
        )


def best_score(db: Session, user_id: int, problem_id: int) -> Fraction | None:
    return max(
        (score or Fraction() for score in db.scalars(_counted_scores(user_id, problem_id))), default=None
    )


def leaderboard(db: Session, slug: str, locale: Locale) -> Leaderboard:
    """Contestants only. Equal totals share a rank, and the ranks after them are skipped."""
    contest = contests.get(db, slug)
    slugs = {entry.problem_id: entry.problem.slug for entry in contest.entries}
    scores: defaultdict[tuple[str, str], dict[str, Fraction]] = defaultdict(dict)
    cells = (
        select(User.username, User.name, Standing.problem_id, Standing.score)
        .join_from(Standing, User)
        .where(Standing.contest_id == contest.id, User.role == Role.CONTESTANT)
    )
    for username, name, problem_id, score in db.execute(cells):
        scores[username, name][slugs[problem_id]] = score

    totals = {user: sum(by_problem.values(), Fraction()) for user, by_problem in scores.items()}
    ranks: dict[Fraction, int] = {}
    rows = [
        Row(
            rank=ranks.setdefault(totals[user], position),
            username=user[0],
            name=user[1],
            score=rounded(totals[user]),
            problems={problem: rounded(score) for problem, score in scores[user].items()},
        )
        for position, user in enumerate(sorted(totals, key=lambda user: (-totals[user], user[0].lower())), 1)
    ]
    manifests = {problem: versions.manifest_of(versions.current(db, problem)) for problem in slugs.values()}
    columns = [
        Column(slug=problem, title=locale.choose(manifest.title), max_score=rounded(manifest.max_score))
        for problem, manifest in manifests.items()
    ]
    return Leaderboard(contest=contest.slug, title=locale.choose(contest.title), problems=columns, rows=rows)


def _counted_scores(user_id: int, problem_id: int) -> Select[Fraction | None]:
    return (
        select(Judgement.score)
        .filter_by(counted=True)
        .join(Judgement.submission)
        .where(Submission.user_id == user_id, Submission.problem_id == problem_id)
    )
