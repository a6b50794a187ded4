from collections.abc import Mapping, Sequence

from pydantic import BaseModel
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.contests.models import Contest, ContestProblem
from app.locales import Locale
from app.problems.models import StoredProblem
from app.refusals import NotFoundError, RefusalError
from checkers.messages import say


class ContestView(BaseModel):
    slug: str
    title: str
    problems: list[str]


def create(db: Session, slug: str, title: Mapping[str, str], problems: Sequence[StoredProblem]) -> None:
    entries = [
        ContestProblem(problem=problem, position=position) for position, problem in enumerate(problems)
    ]
    db.add(Contest(slug=slug, title=dict(title), entries=entries))


def get(db: Session, slug: str) -> Contest:
    if contest := db.scalar(select(Contest).filter_by(slug=slug)):
        return contest
    raise NotFoundError(say("There is no contest “{slug}”.", slug=slug[:60]))


def all_contests(db: Session, locale: Locale) -> list[ContestView]:
    return [
        ContestView(
            slug=contest.slug,
            title=locale.choose(contest.title),
            problems=[entry.problem.slug for entry in contest.entries],
        )
        for contest in db.scalars(select(Contest).order_by(Contest.id))
    ]


def for_submission(db: Session, problem: StoredProblem, slug: str | None) -> Contest | None:
    """The contest that was named, or else the oldest one that has the problem."""
    holding = select(Contest).join(Contest.entries).where(ContestProblem.problem_id == problem.id)
    if not slug:
        return db.scalar(holding.order_by(Contest.id).limit(1))
    if contest := db.scalar(holding.where(Contest.id == get(db, slug).id)):
        return contest
    raise RefusalError(
        say("The contest {contest} has no problem {problem}.", contest=slug, problem=problem.slug)
    )
