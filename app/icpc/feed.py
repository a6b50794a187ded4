"""Streams a contest's event feed."""

import asyncio
import contextlib
import time
from collections.abc import AsyncIterator

from fastapi import Response
from fastapi.concurrency import iterate_in_threadpool, run_in_threadpool
from fastapi.responses import StreamingResponse
from sse_starlette import EventSourceResponse

from app.contests import clarifications
from app.icpc.sight import Sight
from app.icpc.snapshots import Checkpoint, Snapshot
from app.leaderboard import standings
from app.storage.columns import now
from app.web import guard
from app.web.live import Hub
from app.web.visit import Visit
from judge.errors import InputError

# The API allows 120 s of silence, and proxies often only 60.
KEEP_ALIVE_SECONDS: float = 20
# Some changes are announced to no one, such as a new name or a revoked token.
LOOK_AGAIN_SECONDS: float = 30
# After each snapshot a feed rests this many times as long, so that a large contest leaves time for pages.
_REST = 4
_MEDIA_TYPE = "application/x-ndjson"


def respond(visit: Visit, slug: str, known: Checkpoint | None, *, follow: bool, strict: bool) -> Response:
    def take() -> tuple[Snapshot, float]:
        started = time.thread_time()
        with visit.database.read() as db:
            return Snapshot(Sight.of(db, visit, slug), strict), time.thread_time() - started

    if not follow:
        return StreamingResponse(take()[0].since(known), media_type=_MEDIA_TYPE)

    with visit.database.read() as db:
        contest_id = Sight.of(db, visit, slug).contest.id
    hub: Hub = visit.request.app.state.hub
    viewer = visit.viewer
    notices = clarifications.topics_of(contest_id, viewer) if viewer else [clarifications.topic(contest_id)]
    audience = ("event feed", contest_id, viewer, visit.locale, strict)

    async def lines() -> AsyncIterator[bytes]:
        sent: Snapshot | Checkpoint | None = known
        with (
            hub.listening([standings.topic(contest_id), *notices]) as changed,
            contextlib.suppress(InputError),
        ):
            snapshot, cost = await run_in_threadpool(take)
            while True:
                async for some in iterate_in_threadpool(snapshot.since(sent)):
                    yield some
                sent = snapshot
                await asyncio.sleep(_REST * cost)
                with contextlib.suppress(TimeoutError):
                    await asyncio.wait_for(changed.wait(), _seconds_to_wait(snapshot))
                changed.clear()
                # The feed has no end of its own, so it must end when its reader's rights do.
                await guard.identify(visit)
                if visit.viewer != viewer:
                    return
                snapshot, cost = await hub.shared(audience, take)

    # Its pings keep their own time, so they do not tell when something hidden happened.
    return EventSourceResponse(
        lines(),
        media_type=_MEDIA_TYPE,
        ping=KEEP_ALIVE_SECONDS,
        ping_message_factory=lambda: b"\n",  # type: ignore[arg-type, return-value]
    )


def _seconds_to_wait(snapshot: Snapshot) -> float:
    if snapshot.next_moment is None:
        return LOOK_AGAIN_SECONDS
    return min(LOOK_AGAIN_SECONDS, (snapshot.next_moment - now()).total_seconds())
