"""Keeps part of a page up to date, as server-sent events that each hold its new HTML."""

import asyncio
from collections.abc import AsyncIterator, Callable

from fastapi import Response
from fastapi.concurrency import run_in_threadpool
from sse_starlette import EventSourceResponse

_POLL_SECONDS = 0.15


def stream(state: Callable[[], object], render: Callable[[], tuple[str, bool]]) -> Response:
    """`state` is cheap and changes when the HTML would. `render` gives the HTML, and whether it is final."""
    # Asked once here, so that a refusal is an ordinary response and not a broken stream.
    state()

    async def events() -> AsyncIterator[dict[str, str]]:
        shown = object()
        while True:
            if (current := await run_in_threadpool(state)) != shown:
                shown = current
                html, final = await run_in_threadpool(render)
                yield {"event": "final" if final else "update", "data": html}
                if final:
                    return
            await asyncio.sleep(_POLL_SECONDS)

    return EventSourceResponse(events())
