"""Keeps the stored results up to date. A result is always worked out anew, because a rejudge can lower it."""

import functools
from collections import defaultdict
from collections.abc import Collection
from datetime import timedelta
from fractions import Fraction

from sqlalchemy import Select, and_, delete, insert, select, update
from sqlalchemy.orm import Session

from app.accounts.models import User
from app.contests.models import Contest, Entry, Participant
from app.leaderboard import rules
from app.leaderboard.models import Board, Revealed, Standing, Total
from app.leaderboard.rules import Attempt, Cell, Result
from app.problems import versions
from app.problems.models import Version
from app.storage import events
from app.submissions.models import Judgement, Submission, is_partial
from judge.verdicts import Verdict

# By user, then by problem.
Attempts = dict[int, dict[int, list[Attempt]]]


def topic(contest_id: int) -> str:
    return f"leaderboard {contest_id}"


def is_frozen(contest: Contest) -> bool:
    """Whether the boards may differ. Until the freeze they cannot, for want of later submissions."""
    return contest.freezes_at is not None and contest.thawed_at is None


def refresh(db: Session, contest: Contest, user_ids: Collection[int] | None = None) -> None:
    """Of the given users, or of everyone."""
    db.flush()
    live = attempts(db, contest, Board.LIVE, user_ids)
    public = attempts(db, contest, Board.PUBLIC, user_ids) if is_frozen(contest) else live
    ranked = set(live)
    if contest.entry is Entry.LISTED:
        listed = select(Participant.user_id).filter_by(contest_id=contest.id)
        ranked = set(
            db.scalars(listed if user_ids is None else listed.where(Participant.user_id.in_(user_ids)))
        )
    named = select(User.id, User.folded_username)
    names = dict(db.execute(named if user_ids is None else named.where(User.id.in_(user_ids))).all())

    standings, totals = [], []
    for board, found in ((Board.LIVE, live), (Board.PUBLIC, public)):
        for user_id in ranked:
            cells, result = results(contest, found.get(user_id, {}))
            own = {"contest_id": contest.id, "board": board, "user_id": user_id}
            standings += [own | {"problem_id": problem_id} | vars(cell) for problem_id, cell in cells.items()]
            totals.append(
                own
                | {"score": result.score, "penalty": result.penalty, "place": result.place}
                | {"folded_username": names[user_id]}
            )
    for table, rows in ((Standing, standings), (Total, totals)):
        # Naming the boards lets the primary key find a user's rows.
        stale = delete(table).where(table.contest_id == contest.id, table.board.in_(list(Board)))
        db.connection().execute(stale if user_ids is None else stale.where(table.user_id.in_(user_ids)))
        if rows:
            db.connection().execute(insert(table), rows)
    events.announce(db, topic(contest.id))


def refresh_for(db: Session, submission: Submission) -> None:
    if submission.contest:
        refresh(db, submission.contest, [submission.user_id])


def submitters(contest: Contest) -> Select[int]:
    return select(Submission.user_id).filter_by(contest_id=contest.id)


def forget_ceremony(db: Session, contest: Contest) -> None:
    db.execute(delete(Revealed).filter_by(contest_id=contest.id))


def forget_results(db: Session, contest: Contest) -> None:
    """Its submissions become practice."""
    db.execute(update(Submission).filter_by(contest_id=contest.id).values(contest_id=None))
    for table in (Standing, Total, Revealed):
        db.execute(delete(table).where(table.contest_id == contest.id))


def results(contest: Contest, by_problem: dict[int, list[Attempt]]) -> tuple[dict[int, Cell], Result]:
    cells = {problem_id: rules.cell(contest.scoring, each) for problem_id, each in by_problem.items()}
    return cells, rules.result(contest.scoring, contest.penalty_minutes, cells.values())


def attempts(
    db: Session,
    contest: Contest,
    board: Board,
    user_ids: Collection[int] | None = None,
    rejudge_id: int | None = None,
) -> Attempts:
    """The submissions that count, as `board` may know them, and as they would be after a rejudge."""
    outcome = (Judgement.verdict, Judgement.score, Judgement.group_scores, Judgement.version_id)
    own_place = and_(Participant.contest_id == contest.id, Participant.user_id == Submission.user_id)
    query = (
        select(Submission.id, Submission.user_id, Submission.problem_id, Submission.received_at)
        .add_columns(Participant.extra_minutes, *outcome)
        .outerjoin(Judgement, and_(Judgement.submission_id == Submission.id, Judgement.counted))
        .outerjoin(Participant, own_place)
        .where(Submission.contest_id == contest.id, Submission.received_at >= contest.starts_at)
        .where(Submission.problem_id.in_([entry.problem_id for entry in contest.entries]))
        .order_by(Submission.received_at, Submission.id)
    )
    shown = select(Revealed.user_id, Revealed.problem_id).filter_by(contest_id=contest.id)
    if user_ids is not None:
        query = query.where(Submission.user_id.in_(user_ids))
        shown = shown.where(Revealed.user_id.in_(user_ids))
    rejudged = {}
    if rejudge_id:
        waiting = select(Judgement.submission_id, *outcome).filter_by(rejudge_id=rejudge_id)
        rejudged = {row[0]: row[1:] for row in db.execute(waiting.where(Judgement.verdict != Verdict.JE))}
    freeze = contest.freezes_at if board is Board.PUBLIC and is_frozen(contest) else None
    revealed = set(map(tuple, db.execute(shown))) if freeze else set()

    @functools.cache
    def points_of(version_id: int) -> tuple[Fraction, str]:
        manifest = versions.manifest_of(db.get_one(Version, version_id))
        return manifest.max_score, repr(
            {group.name: group.points for group in manifest.groups if group.points}
        )

    found: defaultdict[int, dict[int, list[Attempt]]] = defaultdict(dict)
    for submission_id, user_id, problem_id, received_at, extra_minutes, *judged in db.execute(query).all():
        if contest.ends_at and received_at >= contest.ends_at + timedelta(minutes=extra_minutes or 0):
            continue
        elapsed_ms = (received_at - contest.starts_at) // timedelta(milliseconds=1)
        verdict, score, groups, version_id = rejudged.get(submission_id, judged)
        if verdict is None or (freeze and received_at >= freeze and (user_id, problem_id) not in revealed):
            attempt = Attempt(elapsed_ms, submission_id=submission_id)
        else:
            group_scores = {key: Fraction(s) for key, s in groups.items()}
            most, scheme = points_of(version_id)
            verdict = Verdict.WA if is_partial(verdict, score, most) else verdict
            attempt = Attempt(elapsed_ms, verdict, score or Fraction(), group_scores, submission_id, scheme)
        found[user_id].setdefault(problem_id, []).append(attempt)
    return dict(found)
