"""Pages with 5,000 contestants and 100,000 submissions, against a tenth of that."""

import asyncio
import statistics
import time
from pathlib import Path

from benchmarks.service.browsing import Browser
from benchmarks.service.running import CONTEST, fill, hold_contest, serving, username

ROUNDS = 101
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
    with serving(folder / "small", workers=0) as small, serving(folder / "large", workers=0) as large:
        for server, contestants in ((small, 500), (large, 5000)):
            hold_contest(server.database)
            fill(server.database, range(contestants), submissions_each=20)
        for reader, address in _PAGES:
            before, after = asyncio.run(_medians_ms([small.port, large.port], reader, address))
            print(f"{reader:7} {address:60} {before:5.1f} ms, then {after:5.1f} ms: {after / before:.2f}")


async def _medians_ms(ports: list[int], reader: str, address: str) -> list[float]:
    seconds: dict[Browser, list[float]] = {Browser(port): [] for port in ports}
    for browser in seconds:
        await browser.sign_in(reader)
    # Interleaved, so that a change in the machine's speed touches both alike.
    for _ in range(ROUNDS):
        for browser, taken in seconds.items():
            start = time.perf_counter()
            await browser.get(address)
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken) * 1000 for taken in seconds.values()]
