"""Two workers against one, and what a judgement costs the database."""

import asyncio
import contextlib
import time
from pathlib import Path

import psutil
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
        with serving(folder, workers=0) as server:
            asyncio.run(_submit(server, round_number))
        with serving(folder, workers) as server:
            rate, cost = _drain(server)
        rates[workers].append(rate)
        print(f"workers: {workers}; {rate:.1f} judgements a second{cost}")
    print(f"two workers against one: {sum(rates[2]) / sum(rates[1]):.2f}")


async def _submit(server: Server, round_number: int) -> None:
    for number in range(SUBMISSIONS):
        browser = Browser(server.port)
        await browser.sign_in(username(number))
        await browser.submit("load", f"{SOLUTION}// A new text: {round_number} {number}")


def _drain(server: Server) -> tuple[float, str]:
    """Timed from the first tenth of the queue to the last, while every worker is warm and busy."""

    def when_down_to(count: int) -> tuple[int, float, float]:
        while True:
            with server.database.read() as db:
                if (left := db.scalar(select(func.count(Job.id))) or 0) <= count:
                    return left, time.perf_counter(), _postgres_cpu_seconds()
            time.sleep(0.2)

    before, after = when_down_to(SUBMISSIONS * 9 // 10), when_down_to(SUBMISSIONS // 10)
    when_down_to(0)
    judged, cpu_ms = before[0] - after[0], (after[2] - before[2]) * 1000
    cost = f", each {cpu_ms / judged:.1f} ms of PostgreSQL's CPU" if server.database.is_postgres else ""
    return judged / (after[1] - before[1]), cost


def _postgres_cpu_seconds() -> float:
    """Of every PostgreSQL process on this machine, with those that have ended."""
    total = 0.0
    for process in psutil.process_iter(["name"]):
        with contextlib.suppress(psutil.Error):
            total += sum(process.cpu_times()[:4]) if process.info["name"] == "postgres" else 0
    return total
