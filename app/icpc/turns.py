"""Reading a whole contest takes long. All but staff take turns at it, so that they cannot crowd out pages."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from fastapi.concurrency import run_in_threadpool

from app.icpc.sight import Sight
from app.web.visit import Visit

Made = TypeVar("Made")

_ONE_AT_A_TIME = ThreadPoolExecutor(1, "contest-api")


def read_now(visit: Visit, slug: str, make: Callable[[Sight], Made]) -> Made:
    with visit.database.read() as db:
        return make(Sight.of(db, visit, slug))


async def read(visit: Visit, slug: str, make: Callable[[Sight], Made], *, small: bool = False) -> Made:
    if small or (visit.viewer and visit.viewer.is_staff):
        return await run_in_threadpool(read_now, visit, slug, make)
    return await asyncio.wrap_future(_ONE_AT_A_TIME.submit(read_now, visit, slug, make))
