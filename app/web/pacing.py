"""Lets few requests of a kind work at once, while the others wait without holding a thread."""

import asyncio
import contextlib
import random
import time
import weakref
from collections.abc import AsyncIterator, Hashable

from anyio.lowlevel import RunVar

from app.ground.refusals import BusyError
from checkers.messages import say

# Forty threads that contend for the interpreter do half the work of two.
AT_ONCE = 2
# A slow one goes on without its turn, so an export or a stalled database holds up no one.
TURN_SECONDS = 0.05
# A reader who has waited this long is told to come back.
PATIENCE_SECONDS = 2.0

# At random between these, so that those who were refused together do not come back together.
_RETRY_SECONDS = (2, 8)
_GIVING_WAY_SECONDS = 0.1
_GIVING_WAY_FACTOR = 3
_READERS = "readers"
_queues = RunVar[weakref.WeakValueDictionary[Hashable, asyncio.Semaphore]]("queues")


def queue(kind: Hashable, at_once: int) -> asyncio.Semaphore:
    """All who name one `kind` get the same semaphore."""
    if (queues := _queues.get(None)) is None:
        _queues.set(queues := weakref.WeakValueDictionary())
    if (found := queues.get(kind)) is None:
        found = queues[kind] = asyncio.Semaphore(at_once)
    return found


@contextlib.asynccontextmanager
async def turn(patience_seconds: float | None = None) -> AsyncIterator[None]:
    """A reader's turn. Raises BusyError if it does not come within `patience_seconds`."""
    turns, held = queue(_READERS, AT_ONCE), True
    try:
        async with asyncio.timeout(patience_seconds) if turns.locked() else contextlib.nullcontext():
            await turns.acquire()
    except TimeoutError:
        reason = say("The judge has more readers than it can serve right now. It still takes submissions.")
        raise BusyError(reason, random.randint(*_RETRY_SECONDS)) from None

    def give_back() -> None:
        nonlocal held
        if held:
            held = False
            turns.release()

    overdue = asyncio.get_running_loop().call_later(TURN_SECONDS, give_back)
    try:
        # Work that needs no thread never pauses. This lets new requests in, to queue or to go ahead.
        await asyncio.sleep(0)
        yield
    finally:
        overdue.cancel()
        give_back()


async def let_readers_pass() -> None:
    """Callers go on one at a time, and the more slowly the longer readers wait. A flood stops none."""
    async with queue("giving way", 1):
        started = time.monotonic()
        with contextlib.suppress(BusyError):
            async with turn(_GIVING_WAY_SECONDS):
                pass
        await asyncio.sleep(_GIVING_WAY_FACTOR * (time.monotonic() - started))
