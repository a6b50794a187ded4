"""Lets few readings work at once. Forty threads that contend for the interpreter do half the work of two."""

import asyncio
import contextlib
from collections.abc import AsyncIterator

from anyio.lowlevel import RunVar

AT_ONCE = 2
# A slow one goes on without its turn, so an export or a stalled database holds up no one.
TURN_SECONDS = 0.05

_turns = RunVar[asyncio.Semaphore]("turns")


@contextlib.asynccontextmanager
async def turn() -> AsyncIterator[None]:
    if (turns := _turns.get(None)) is None:
        _turns.set(turns := asyncio.Semaphore(AT_ONCE))
    with contextlib.ExitStack() as held:
        await turns.acquire()
        held.callback(turns.release)
        held.callback(asyncio.get_running_loop().call_later(TURN_SECONDS, held.close).cancel)
        yield
