"""Two workers against one, and what a judgement costs the database."""

import asyncio
import contextlib
import statistics
import time
from pathlib import Path

import psutil
from sqlalchemy import func, select, text

from app.queue.models import Job
from benchmarks.service.browsing import Browser
from benchmarks.service.running import SOLUTION, Server, fill, hold_contest, serving, username

SUBMISSIONS = 120
SLOW_SUBMISSIONS = 20
# 50 ms for each test, so that a judgement lasts seconds and reports its progress many times.
SLOW_SOLUTION = "#include <time.h>\n" + SOLUTION.replace(
    "{", "{\n    while (clock() < CLOCKS_PER_SEC / 20) {}", 1
)

_LOOKS = 8
_WRITERS_LOCK = text(
    "SELECT pg_backend_pid(), count(*) > 0 FROM pg_locks WHERE locktype = 'advisory' AND granted"
)


def measure(folder: Path) -> None:
    with serving(folder, workers=0) as server:
        hold_contest(server.database)
        fill(server.database, range(SUBMISSIONS), submissions_each=5)
        on_postgres = server.database.is_postgres
    rates: dict[int, list[float]] = {1: [], 2: []}
    for round_number, workers in enumerate((1, 2, 2, 1)):
        rates[workers].append(_round(folder, workers, SUBMISSIONS, f"{SOLUTION}// Round {round_number}"))
    print(f"two workers against one: {sum(rates[2]) / sum(rates[1]):.2f}")
    if on_postgres:
        print("with a slow solution:")
        _round(folder, 1, SLOW_SUBMISSIONS, SLOW_SOLUTION)


def _round(folder: Path, workers: int, submissions: int, solution: str) -> float:
    with serving(folder, workers=0) as server:
        asyncio.run(_submit(server, submissions, solution))
    with serving(folder, workers) as server:
        rate, cost = _drain(server, submissions)
    print(f"workers: {workers}; {rate:.2f} judgements a second{cost}")
    return rate


async def _submit(server: Server, submissions: int, solution: str) -> None:
    for number in range(submissions):
        browser = Browser(server.port)
        await browser.sign_in(username(number))
        await browser.submit("load", f"{solution}// A new text: {number}")


def _drain(server: Server, submissions: int) -> tuple[float, str]:
    """Timed from the first tenth of the queue to the last, while every worker is warm and busy."""
    on_postgres, locked, own_backends = server.database.is_postgres, list[bool](), set[int]()

    def when_down_to(count: int) -> tuple[int, float, float]:
        while True:
            with server.database.read() as db:
                left = db.scalar(select(func.count(Job.id))) or 0
                for _ in range(_LOOKS):
                    time.sleep(0.2 / _LOOKS)
                    if on_postgres:
                        backend, held = db.execute(_WRITERS_LOCK).one()
                        own_backends.add(backend)
                        locked.append(held)
            if left <= count:
                return left, time.perf_counter(), _postgres_cpu_seconds(own_backends)

    before = when_down_to(submissions * 9 // 10)
    locked.clear()
    after = when_down_to(submissions // 10)
    judged, seconds, cost = before[0] - after[0], after[1] - before[1], ""
    if on_postgres:
        cpu_ms = (after[2] - before[2]) * 1000 / judged
        lock_ms = statistics.mean(locked) * seconds * 1000 / judged
        cost = f", each {cpu_ms:.1f} ms of PostgreSQL's CPU and {lock_ms:.1f} ms of the writers' lock"
    when_down_to(0)
    return judged / seconds, cost


def _postgres_cpu_seconds(left_out: set[int]) -> float:
    """Of every PostgreSQL process on this machine, with those that have ended."""
    total = 0.0
    for process in psutil.process_iter(["name"]):
        with contextlib.suppress(psutil.Error):
            if process.info["name"] == "postgres" and process.pid not in left_out:
                total += sum(process.cpu_times()[:4])
    return total
