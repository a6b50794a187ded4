"""Our leaderboard in the Contest API's form."""

import bisect
import unicodedata
from collections.abc import Sequence
from datetime import timedelta

from app.contests.models import Scoring
from app.ground.refusals import NotFoundError
from app.icpc import objects
from app.icpc.notation import Object, span
from app.icpc.sight import Sight
from app.leaderboard import rules, views
from app.leaderboard.rules import Attempt
from app.leaderboard.views import CellView, Row, Selection
from app.storage.columns import now
from checkers.messages import say

_UNTRIED = CellView(score=0, tries=0, pending=0, minute=None, first=False)


def scoreboard(sight: Sight, group_id: str = "") -> Object:
    names = {"": ""} | {group["id"]: group["name"] for group in objects.groups(sight)}
    if group_id not in names:
        raise NotFoundError(say("There is no such group."))
    read = views.reading(sight.db, sight.contest.slug, sight.viewer, Selection(group=names[group_id]))
    rows = sorted(views.leaderboard(sight.db, read, sight.locale).rows, key=_place_and_name)
    team_ids = {team.username: team.id for team in sight.ranked.values()}
    return {
        **sight.clock.stamp(now()),
        "state": objects.state(sight),
        "rows": [_row(sight, row, team_ids[row.username]) for row in rows],
    }


def _row(sight: Sight, row: Row, team_id: int) -> Object:
    scored, problems, moments = objects.is_scored(sight), [], []
    for entry in sight.contest.entries:
        cell = row.cells.get(entry.problem.slug, _UNTRIED)
        problem: Object = {"problem_id": entry.problem.slug, "num_judged": cell.tries}
        problem |= {"num_pending": cell.pending}
        problem |= {"score": cell.score} if scored else {"solved": bool(cell.score)}
        if cell.score:
            moments.append(
                _last_improvement(sight.contest.scoring, sight.attempts[team_id][entry.problem_id])
                if scored
                else timedelta(minutes=cell.minute or 0)
            )
            problem["time"] = span(moments[-1])
        problems.append(problem)
    solved = {"num_solved": row.score, "total_time": span(timedelta(minutes=row.penalty))}
    score = ({"score": row.score} if scored else solved) | {"time": span(max(moments)) if moments else None}
    return {"rank": row.rank, "team_id": str(team_id), "score": score, "problems": problems}


def _last_improvement(scoring: Scoring, attempts: Sequence[Attempt]) -> timedelta:
    """A score never falls with one more submission, so the one that reached it can be searched for."""
    final = rules.cell(scoring, attempts).score
    reached = bisect.bisect_left(
        range(len(attempts)), final, key=lambda last: rules.cell(scoring, attempts[: last + 1]).score
    )
    return timedelta(milliseconds=attempts[reached].elapsed_ms)


def _place_and_name(row: Row) -> tuple[int, str, str]:
    """Tied teams go by name, first without its case and accents."""
    name = unicodedata.normalize("NFKD", row.name or row.username)
    return row.rank, "".join(each for each in name.casefold() if not unicodedata.combining(each)), name
