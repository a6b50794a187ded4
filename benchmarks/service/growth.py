"""Pages with 5,000 contestants and 100,000 submissions, against a tenth of that."""

import asyncio
import statistics
import time
from pathlib import Path

from benchmarks.service.browsing import Browser
from benchmarks.service.running import CONTEST, fill, hold_contest, serving, username

ROUNDS = 41
_BOARD = f"/contests/{CONTEST}/leaderboard"
_PAGES = (
    (username(7), _BOARD),
    (username(7), f"{_BOARD}?page=5"),
    (username(7), f"{_BOARD}?school=School+3"),
    (username(7), "/submissions"),
    ("admin", _BOARD),
    ("admin", "/admin/submissions"),
    ("admin", f"/admin/submissions?contest={CONTEST}&problem=load&verdict=AC"),
    ("admin", f"/admin/submissions?user={username(7)}"),
)


def measure(folder: Path) -> None:
    with serving(folder, workers=0) as server:
        hold_contest(server.database)
        medians = []
        for contestants in (range(500), range(500, 5000)):
            fill(server.database, contestants, submissions_each=20)
            medians.append([asyncio.run(_median_ms(server.port, *page)) for page in _PAGES])
    for (reader, address), small, large in zip(_PAGES, *medians, strict=True):
        print(f"{reader:7} {address:60} {small:5.1f} ms, then {large:5.1f} ms: {large / small:.2f}")


async def _median_ms(port: int, reader: str, address: str) -> float:
    browser, seconds = Browser(port), []
    await browser.sign_in(reader)
    for _ in range(ROUNDS):
        start = time.perf_counter()
        await browser.get(address)
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds) * 1000
