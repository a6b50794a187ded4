from fastapi import Response

from app.accounts.permissions import Permission
from app.contests import contests
from app.contests.contests import ContestView
from app.leaderboard import standings
from app.leaderboard.standings import Leaderboard
from app.web import rendering
from app.web.guard import api_router, needs, page_router
from app.web.visit import CurrentVisit

api = api_router("contests")
pages = page_router()


@api.get("/contests")
@needs(Permission.TAKE_PART)
def list_contests(visit: CurrentVisit) -> list[ContestView]:
    with visit.database.read() as db:
        return contests.all_contests(db, visit.locale)


@api.get("/contests/{slug}/leaderboard")
@needs(Permission.TAKE_PART)
def get_leaderboard(visit: CurrentVisit, slug: str) -> Leaderboard:
    """Contestants with a judged submission, by the sum of their best scores. Ties share a rank."""
    with visit.database.read() as db:
        return standings.leaderboard(db, slug, visit.locale)


@pages.get("/leaderboard")
@needs(Permission.TAKE_PART)
def newest_leaderboard(visit: CurrentVisit) -> Response:
    return rendering.redirect(f"/contests/{list_contests(visit)[-1].slug}/leaderboard")


@pages.get("/contests/{slug}/leaderboard")
@needs(Permission.TAKE_PART)
def leaderboard(visit: CurrentVisit, slug: str) -> Response:
    return rendering.page(visit, "leaderboard.html", board=get_leaderboard(visit, slug))
