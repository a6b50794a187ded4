"""A national round: its start, its usual pace, an announcement, a crowd that signs in, and too much."""

import asyncio
import contextlib
import random
import resource
import statistics
import time
from collections import defaultdict
from collections.abc import AsyncIterator, Awaitable, Iterable
from pathlib import Path

import uvloop

from app.accounts import users
from app.contests import clarifications, seats
from app.ground.permissions import Viewer
from app.storage.database import Database
from benchmarks.service.browsing import Browser, BusyError
from benchmarks.service.running import (
    CONTEST,
    SOLUTION,
    Server,
    cpu_seconds,
    fill,
    hold_contest,
    serving,
    sessions,
    username,
)

CONTESTANTS = 5000
START_SECONDS = 30
USUAL_SECONDS = 60
# Each contestant opens a page this often, on average.
READING_SECONDS = 60
SUBMISSIONS_A_SECOND = 5
LATECOMERS = 1000
IMPATIENT = 3000

_HOME = f"/contests/{CONTEST}"
PAGES = [
    _HOME,
    f"{_HOME}/leaderboard",
    f"{_HOME}/messages",
    "/submissions",
    "/problems/roboti",
    "/problems/load",
]
_NEWS = "The time limit is right."


class _Crowd:
    """Visits start on a schedule, whether or not earlier ones have been answered."""

    def __init__(self, server: Server) -> None:
        self._server = server
        self._seconds: defaultdict[str, list[float]] = defaultdict(list)
        self._errors: list[BaseException] = []
        self._browsers = [
            Browser(server.port, each) for each in sessions(server.database, range(CONTESTANTS))
        ]
        self._following: defaultdict[Browser, list[asyncio.Task[None]]] = defaultdict(list)
        self._uninformed: set[Browser] = set()
        self._announced_at = 0.0
        self._streams = 0
        self._chance = random.Random(1)

    async def play(self) -> None:
        async with self._phase(f"The start: all open the first statement within {START_SECONDS} s"):
            await self._all(self._read("/problems/load", START_SECONDS, each) for each in self._browsers)
        async with self._phase("The usual pace"):
            await self._compete(USUAL_SECONDS)
        async with self._phase("The same, with an announcement"):
            await self._all([self._compete(15), self._announce()])
        async with self._phase(f"The same, while {LATECOMERS} sign in at once"):
            await self._all([self._compete(30), *map(self._sign_in, range(LATECOMERS))])
        async with self._phase(f"Too much: {IMPATIENT} more readers reload without a pause"):
            until = time.perf_counter() + 15
            reloading = (self._reload(each, until) for each in self._browsers[:IMPATIENT])
            await self._all([*reloading, *(self._send(15) for _ in range(15 * SUBMISSIONS_A_SECOND))])

    @contextlib.asynccontextmanager
    async def _phase(self, title: str) -> AsyncIterator[None]:
        await asyncio.sleep(3)
        processes = self._server.web_processes
        cpu, start = cpu_seconds(*processes), time.perf_counter()
        yield
        share = (cpu_seconds(*processes) - cpu) / (time.perf_counter() - start)
        print(title)
        for name, seconds in sorted(self._seconds.items()):
            median, slow = statistics.median(seconds) * 1000, statistics.quantiles(seconds, n=20)[-1] * 1000
            print(f"  {name:8} {len(seconds):5} times: median {median:.0f} ms, 95th percentile {slow:.0f} ms")
        print(f"  {len(self._errors)} errors {self._errors[:3] or ''}; {self._streams} live connections")
        peak_mib = sum(_peak_kib(each.pid) for each in processes) >> 10
        print(
            f"  web processes: {len(processes)}, {share:.0%} of a core, so far at most {peak_mib} MiB",
            flush=True,
        )
        self._seconds.clear()
        self._errors.clear()

    async def _all(self, visits: Iterable[Awaitable[object]]) -> None:
        outcomes = await asyncio.wait_for(asyncio.gather(*visits, return_exceptions=True), 300)
        self._errors += [each for each in outcomes if isinstance(each, BaseException)]

    async def _compete(self, seconds: int) -> None:
        pages = self._chance.choices(PAGES, k=CONTESTANTS * seconds // READING_SECONDS)
        visits = [self._read(each, seconds) for each in pages]
        await self._all([*visits, *(self._submit(seconds) for _ in range(SUBMISSIONS_A_SECOND * seconds))])

    async def _someone_within(self, seconds: int) -> Browser:
        await asyncio.sleep(self._chance.uniform(0, seconds))
        return self._chance.choice(self._browsers)

    async def _read(self, address: str, within: int, browser: Browser | None = None) -> None:
        anyone = await self._someone_within(within)
        browser, start = browser or anyone, time.perf_counter()
        await browser.get(address)
        self._note("page", start)
        self._follow(browser, address)

    async def _send(self, within: int) -> tuple[Browser, str, float]:
        browser, start = await self._someone_within(within), time.perf_counter()
        address = await browser.submit("load", SOLUTION)
        self._note("submit", start)
        return browser, address, start

    async def _submit(self, within: int) -> None:
        browser, address, start = await self._send(within)
        await self._read(address, 0, browser)
        seen = b"".join([chunk async for chunk in browser.events(f"{address}/events")])
        assert b"100 of 100 points" in seen
        self._note("verdict", start)

    async def _announce(self) -> None:
        self._uninformed, self._announced_at = (
            {each for each, tasks in self._following.items() if not any(map(asyncio.Task.done, tasks))},
            time.perf_counter(),
        )
        await asyncio.to_thread(_announce, self._server.database)
        while self._uninformed:
            await asyncio.sleep(0.1)

    async def _sign_in(self, number: int) -> None:
        start = time.perf_counter()
        await Browser(self._server.port).sign_in(username(number))
        self._note("sign-in", start)

    async def _reload(self, browser: Browser, until: float) -> None:
        while (start := time.perf_counter()) < until:
            try:
                await browser.get(self._chance.choice(PAGES))
                self._note("page", start)
            except BusyError:
                self._note("503", start)

    def _note(self, what: str, start: float) -> None:
        self._seconds[what].append(time.perf_counter() - start)

    def _follow(self, browser: Browser, page: str) -> None:
        """Leaves the last page's streams for the new one's."""
        for task in self._following.pop(browser, []):
            task.cancel()
        for each in {_HOME, page} & {_HOME, f"{_HOME}/leaderboard"}:
            self._following[browser].append(asyncio.create_task(self._listen(browser, f"{each}/events")))

    async def _listen(self, browser: Browser, address: str) -> None:
        self._streams += 1
        try:
            async for chunk in browser.events(address):
                if browser in self._uninformed and _NEWS.encode() in chunk:
                    self._uninformed.remove(browser)
                    self._note("news", self._announced_at)
            raise EOFError(address)
        except Exception as error:
            self._errors.append(error)
            self._uninformed.discard(browser)
        finally:
            self._streams -= 1


def measure(folder: Path, *options: str) -> None:
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    with serving(folder, 1, *options) as server:
        resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
        hold_contest(server.database)
        fill(server.database, range(CONTESTANTS), submissions_each=5)
        uvloop.run(_Crowd(server).play())


def _announce(database: Database) -> None:
    with database.write() as db:
        user = users.get(db, users.ADMIN)
        admin = Viewer(user.id, user.username, user.role, 0)
        clarifications.announce(db, seats.seat(db, CONTEST, admin), admin, _NEWS)


def _peak_kib(pid: int) -> int:
    return int(Path(f"/proc/{pid}/status").read_text().partition("VmHWM:")[2].split()[0])
