"""A leaderboard's table as HTML. It is the same for all of one audience, so a crowd can share it."""

import time
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Literal

from markupsafe import Markup
from sqlalchemy.orm import Session

from app.ground.memory import Memory
from app.leaderboard import views
from app.leaderboard.models import Board
from app.leaderboard.views import Leaderboard, Selection
from app.web import rendering
from app.web.visit import Visit

# Longer than the streams take between drawings, so that pages need not draw while anyone watches.
_REUSE_SECONDS = 2


class Display(Selection):
    view: Literal["", "projector", "print", "ceremony"] = ""


@dataclass(frozen=True)
class Drawing:
    board: Leaderboard
    table: Markup
    choices: dict[str, list[str]]
    made_at: float


_recent = Memory[Drawing](200)


def key_of(visit: Visit, slug: str, display: Display) -> Hashable:
    audience = visit.viewer and visit.viewer.is_staff
    return visit.database.name, slug, audience, display.model_dump_json(), visit.locale


def draw(db: Session, visit: Visit, slug: str, display: Display, *, may_reuse: bool = False) -> Drawing:
    """With `may_reuse`, a board of several pages may be a little old, until its stream catches up."""
    selection = display.model_copy(update={"page": None if display.view else display.page or 1})
    # The room must not see the live board by accident.
    if for_room := display.view in ("projector", "ceremony"):
        selection.board = Board.PUBLIC
    key, made_at = key_of(visit, slug, display), time.monotonic()
    read, recent = views.reading(db, slug, visit.viewer, selection), _recent.get(key)
    if may_reuse and recent and made_at - recent.made_at < _REUSE_SECONDS:
        return recent
    board, choices = views.leaderboard(db, read, visit.locale), views.filter_choices(db, read)
    closed = visit.locale.say(views.why_closed(read.contest)) if for_room else ""
    staff = bool(visit.viewer and visit.viewer.is_staff)
    table = rendering.fragment(
        visit, "leaderboard/table.html", board=board, display=display, staff=staff, closed=closed
    )
    drawing = Drawing(board, Markup(table), choices, made_at)
    if not staff and (board.has_more or board.page > 1):
        _recent.put(key, drawing)
    return drawing
