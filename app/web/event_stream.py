"""A response of server-sent events that is cheap to open, since every page of a contest opens one.

sse-starlette's own takes five tasks for each, where this takes two.
"""

import asyncio
import contextlib
from collections.abc import AsyncGenerator

from fastapi import Response
from starlette.types import Message, Receive, Scope, Send

# Within the minute after which proxies drop a silent connection.
PING_SECONDS: float = 30


class EventStream(Response):
    media_type = "text/event-stream"

    def __init__(self, events: AsyncGenerator[bytes, None]) -> None:
        self.status_code, self.background, self.body_iterator = 200, None, events
        # Or nginx would hold the events back.
        self.init_headers({"X-Accel-Buffering": "no"})

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await send({"type": "http.response.start", "status": self.status_code, "headers": self.raw_headers})
        async with asyncio.TaskGroup() as tasks:
            sending = tasks.create_task(self._send_events(send))
            # Pings keep their own time, so they do not tell when something hidden happened.
            while not await _ends_before_ping(receive):
                if not sending.done():
                    await send(_part(b": ping\r\n\r\n"))
            sending.cancel()

    async def _send_events(self, send: Send) -> None:
        async with contextlib.aclosing(self.body_iterator):
            async for event in self.body_iterator:
                await send(_part(event))
        await send(_part(b"", more=False))


async def _ends_before_ping(receive: Receive) -> bool:
    """The server reports a disconnect after a whole response too."""
    try:
        async with asyncio.timeout(PING_SECONDS):
            while (await receive())["type"] != "http.disconnect":
                pass
    except TimeoutError:
        return False
    return True


def _part(body: bytes, more: bool = True) -> Message:
    return {"type": "http.response.body", "body": body, "more_body": more}
