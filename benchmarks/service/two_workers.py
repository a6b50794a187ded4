"""Two workers against one, with programs that are compiled and keep a core busy."""

import asyncio
import time
from pathlib import Path

from sqlalchemy import func, select

from app.queue.models import Job
from benchmarks.service.browsing import Browser
from benchmarks.service.running import SOLUTION, Server, fill, hold_contest, serving, username

SUBMISSIONS = 120


def measure(folder: Path) -> None:
    with serving(folder, workers=0) as server:
        hold_contest(server.database)
        fill(server.database, range(SUBMISSIONS), submissions_each=5)
    rates: dict[int, list[float]] = {1: [], 2: []}
    for round_number, workers in enumerate((1, 2, 2, 1)):
        rates[workers].append(_round(folder, workers, SUBMISSIONS, f"{SOLUTION}// Round {round_number}"))
    print(f"two workers against one: {sum(rates[2]) / sum(rates[1]):.2f}")


def _round(folder: Path, workers: int, submissions: int, solution: str) -> float:
    with serving(folder, workers=0) as server:
        asyncio.run(_submit(server, submissions, solution))
    with serving(folder, workers) as server:
        rate = _drain(server, submissions)
    print(f"workers: {workers}; {rate:.2f} judgements a second")
    return rate


async def _submit(server: Server, submissions: int, solution: str) -> None:
    for number in range(submissions):
        browser = Browser(server.port)
        await browser.sign_in(username(number))
        await browser.submit("load", f"{solution}// A new text: {number}")


def _drain(server: Server, submissions: int) -> float:
    """Timed from the first tenth of the queue to the last, while every worker is warm and busy."""

    def when_down_to(count: int) -> tuple[int, float]:
        while True:
            time.sleep(0.1)
            with server.database.read() as db:
                if (left := db.scalar(select(func.count(Job.id))) or 0) <= count:
                    return left, time.perf_counter()

    before, after = when_down_to(submissions * 9 // 10), when_down_to(submissions // 10)
    when_down_to(0)
    return (before[0] - after[0]) / (after[1] - before[1])
