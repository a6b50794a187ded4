"""Keeps the stored results up to date. A result is always worked out anew, because a rejudge can lower it."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import timedelta
from fractions import Fraction
from typing import Any

from sqlalchemy import Select, and_, bindparam, delete, insert, select, update
from sqlalchemy.orm import Session

from app.accounts.models import User
from app.contests.models import Contest, ContestProblem, Entry, Participant
from app.ground.memory import Memory
from app.leaderboard import rules
from app.leaderboard.models import Board, Revealed, Standing, Total
from app.leaderboard.rules import Attempt, Cell, Result
from app.problems import versions
from app.problems.models import Version
from app.storage import events, statements
from app.submissions.models import Judgement, Submission, is_partial
from judge.verdicts import Verdict

# By user, then by problem.
Attempts = dict[int, dict[int, list[Attempt]]]

_RULES = (Contest.starts_at, Contest.ends_at, Contest.freezes_at, Contest.thawed_at, Contest.scoring)
_SENT = (Submission.id, Submission.user_id, Submission.problem_id, Submission.received_at)
_OUTCOME = (Judgement.verdict, Judgement.score, Judgement.group_scores, Judgement.version_id, Version.digest)
_COUNTED = and_(Judgement.submission_id == Submission.id, Judgement.counted)
_OWN_PLACE = and_(Participant.contest_id == Submission.contest_id, Participant.user_id == Submission.user_id)
_SHOWN = and_(
    Revealed.contest_id == Submission.contest_id,
    Revealed.user_id == Submission.user_id,
    Revealed.problem_id == Submission.problem_id,
)
_IN_CONTEST = select(ContestProblem.problem_id).filter_by(contest_id=bindparam("contest"))
_SUBMITTED = (
    select(*_SENT, Participant.extra_minutes, Revealed.user_id.label("revealed"), *_OUTCOME)
    .outerjoin_from(Submission, Judgement, _COUNTED)
    .outerjoin(Version, Version.id == Judgement.version_id)
    .outerjoin(Participant, _OWN_PLACE)
    .outerjoin(Revealed, _SHOWN)
    .where(Submission.contest_id == bindparam("contest"), Submission.problem_id.in_(_IN_CONTEST))
    .order_by(Submission.received_at, Submission.id)
)
# With the contest's rules in each row, so that one question is enough for a contestant's standing.
_OF_ONE = (
    _SUBMITTED.add_columns(*_RULES, Contest.penalty_minutes, Contest.entry, User.folded_username)
    .join_from(Submission, Contest, Contest.id == Submission.contest_id)
    .join_from(Submission, User, User.id == Submission.user_id)
    .where(Submission.user_id == bindparam("user"))
)
_STORE_CELL = statements.Upsert(Standing, "score", "tries", "pending", "solved_ms")
_STORE_TOTAL = statements.Upsert(Total, "score", "penalty", "place")
# By a version's digest: its full score, and its groups with their points.
_points = Memory[tuple[Fraction, str]](1024)


def topic(contest_id: int) -> str:
    return f"leaderboard {contest_id}"


def is_frozen(contest: Contest) -> bool:
    """Whether the boards may differ. Until the freeze they cannot, for want of later submissions."""
    return contest.freezes_at is not None and contest.thawed_at is None


def refresh(db: Session, contest: Contest, user_ids: Collection[int] | None = None) -> None:
    """Of the given users, or of everyone. A narrow transaction must have locked them."""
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
            totals.append(own | _total(result, names[user_id]))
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


def refresh_cell(db: Session, contest_id: int, user_id: int, problem_id: int) -> None:
    """As `refresh`, with one question, when only a submission or its counted judgement is new."""
    rows = db.connection().execute(_OF_ONE, {"contest": contest_id, "user": user_id}).all()
    if not rows:
        return
    # A row has all that is asked of a contest here.
    contest: Any = rows[0]
    events.announce(db, topic(contest_id))
    if contest.entry is Entry.LISTED and contest.extra_minutes is None:
        return
    live = _attempts(db, contest, Board.LIVE, rows, {})
    public = _attempts(db, contest, Board.PUBLIC, rows, {}) if is_frozen(contest) else live
    standings, totals = [], []
    for board, found in ((Board.LIVE, live), (Board.PUBLIC, public)):
        cells, result = results(contest, found.get(user_id, {}))
        if problem_id in cells:
            own = {"contest_id": contest_id, "board": board, "user_id": user_id}
            standings.append(own | {"problem_id": problem_id} | vars(cells[problem_id]))
            totals.append(own | _total(result, contest.folded_username))
    _STORE_CELL.send(db, standings)
    _STORE_TOTAL.send(db, totals)


def _total(result: Result, folded_username: str) -> dict[str, object]:
    return {
        "score": result.score,
        "penalty": result.penalty,
        "place": result.place,
        "folded_username": folded_username,
    }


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
    query = _SUBMITTED if user_ids is None else _SUBMITTED.where(Submission.user_id.in_(user_ids))
    rejudged = {}
    if rejudge_id:
        waiting = select(Judgement.submission_id, *_OUTCOME).join(Judgement.version)
        waiting = waiting.where(Judgement.rejudge_id == rejudge_id, Judgement.verdict != Verdict.JE)
        rejudged = {row[0]: row[1:] for row in db.execute(waiting)}
    return _attempts(db, contest, board, db.execute(query, {"contest": contest.id}).all(), rejudged)


def _attempts(
    db: Session, contest: Contest, board: Board, rows: Collection[Any], rejudged: Mapping[int, Any]
) -> Attempts:
    starts_at, ends_at = contest.starts_at, contest.ends_at
    freeze = contest.freezes_at if board is Board.PUBLIC and is_frozen(contest) else None
    found: defaultdict[int, dict[int, list[Attempt]]] = defaultdict(dict)
    for submission_id, user_id, problem_id, received_at, extra_minutes, revealed, *judged in rows:
        if received_at < starts_at or (
            ends_at and received_at >= ends_at + timedelta(minutes=extra_minutes or 0)
        ):
            continue
        elapsed_ms = (received_at - starts_at) // timedelta(milliseconds=1)
        verdict, score, groups, version_id, digest = rejudged.get(submission_id, judged[: len(_OUTCOME)])
        if verdict is None or (freeze and received_at >= freeze and not revealed):
            attempt = Attempt(elapsed_ms, submission_id=submission_id)
        else:
            group_scores = {key: Fraction(s) for key, s in groups.items()}
            most, scheme = _points.get(digest) or _points.put(digest, _points_of(db, version_id))
            verdict = Verdict.WA if is_partial(verdict, score, most) else verdict
            attempt = Attempt(elapsed_ms, verdict, score or Fraction(), group_scores, submission_id, scheme)
        found[user_id].setdefault(problem_id, []).append(attempt)
    return dict(found)


def _points_of(db: Session, version_id: int) -> tuple[Fraction, str]:
    manifest = versions.manifest_of(db.get_one(Version, version_id))
    return manifest.max_score, repr({group.name: group.points for group in manifest.groups if group.points})
