"""A thousand contestants sign in at once, then hold live connections, browse and submit."""

import asyncio
import random
import resource
import statistics
import time
from collections import defaultdict
from pathlib import Path

from benchmarks.service.browsing import Browser
from benchmarks.service.running import CONTEST, SOLUTION, Server, fill, hold_contest, serving, username

CONTESTANTS = 5000
SECONDS = 60
SUBMISSIONS_A_SECOND = 5
# Each contestant opens a page this often, on average: first the one, then the other.
READING_SECONDS = (60, 30)

_HOME = f"/contests/{CONTEST}"
PAGES = [
    _HOME,
    f"{_HOME}/leaderboard",
    f"{_HOME}/messages",
    "/submissions",
    "/problems/roboti",
    "/problems/load",
]


class _Crowd:
    def __init__(self, server: Server) -> None:
        self.seconds: defaultdict[str, list[float]] = defaultdict(list)
        self.errors: list[BaseException] = []
        self.streams = self.most_streams = 0
        self._browsers = [Browser(server.port) for _ in range(CONTESTANTS)]
        self._following: defaultdict[Browser, list[asyncio.Task[None]]] = defaultdict(list)
        self._chance = random.Random(1)

    async def sign_in(self) -> None:
        await asyncio.gather(*(self._sign_in(browser, n) for n, browser in enumerate(self._browsers)))

    async def compete(self, reading_seconds: int) -> None:
        """Visits start on a schedule, whether or not earlier ones have been answered."""
        chance = self._chance
        visits = [self._read(chance.choice(PAGES)) for _ in range(CONTESTANTS * SECONDS // reading_seconds)]
        visits += [self._submit() for _ in range(SUBMISSIONS_A_SECOND * SECONDS)]
        outcomes = await asyncio.wait_for(asyncio.gather(*visits, return_exceptions=True), 5 * SECONDS)
        self.errors += [each for each in outcomes if isinstance(each, BaseException)]

    async def _sign_in(self, browser: Browser, number: int) -> None:
        await browser.sign_in(username(number))
        self._follow(browser, _HOME)

    async def _some_time(self) -> Browser:
        await asyncio.sleep(self._chance.uniform(0, SECONDS))
        return self._chance.choice(self._browsers)

    async def _read(self, address: str, browser: Browser | None = None) -> None:
        browser = browser or await self._some_time()
        start = time.perf_counter()
        await browser.get(address)
        self.seconds["page"].append(time.perf_counter() - start)
        self._follow(browser, address)

    async def _submit(self) -> None:
        browser, start = await self._some_time(), time.perf_counter()
        address = await browser.submit("load", SOLUTION)
        self.seconds["submit"].append(time.perf_counter() - start)
        await self._read(address, browser)
        seen = b"".join([chunk async for chunk in browser.events(f"{address}/events")])
        assert b"100 of 100 points" in seen
        self.seconds["verdict"].append(time.perf_counter() - start)

    def _follow(self, browser: Browser, page: str) -> None:
        """Leaves the last page's streams for the new one's."""
        for task in self._following.pop(browser, []):
            task.cancel()
        for each in {_HOME, page} & {_HOME, f"{_HOME}/leaderboard"}:
            self._following[browser].append(asyncio.create_task(self._listen(browser, f"{each}/events")))

    async def _listen(self, browser: Browser, address: str) -> None:
        self.streams += 1
        self.most_streams = max(self.most_streams, self.streams)
        try:
            async for _ in browser.events(address):
                pass
            self.errors.append(EOFError(address))
        except Exception as error:
            self.errors.append(error)
        finally:
            self.streams -= 1


def measure(folder: Path) -> None:
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    with serving(folder, workers=1) as server:
        resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
        hold_contest(server.database)
        fill(server.database, range(CONTESTANTS), submissions_each=5)
        asyncio.run(_play(server))


async def _play(server: Server) -> None:
    crowd, start = _Crowd(server), time.perf_counter()
    await crowd.sign_in()
    print(
        f"{CONTESTANTS} contestants signed in and had their first page in {time.perf_counter() - start:.1f} s"
    )
    for reading_seconds in READING_SECONDS:
        await asyncio.sleep(5)
        crowd.seconds.clear()
        cpu, start = sum(server.process.cpu_times()[:2]), time.perf_counter()
        await crowd.compete(reading_seconds)
        share = (sum(server.process.cpu_times()[:2]) - cpu) / (time.perf_counter() - start)
        print(f"a page each {reading_seconds} s; the web process took {share:.0%} of a core")
        for name, seconds in sorted(crowd.seconds.items()):
            median, slow = statistics.median(seconds) * 1000, statistics.quantiles(seconds, n=20)[-1] * 1000
            print(f"  {name:8} {len(seconds):5} times: median {median:.0f} ms, 95th percentile {slow:.0f} ms")
    peak_kib = Path(f"/proc/{server.process.pid}/status").read_text().partition("VmHWM:")[2].split()[0]
    print(f"web process: at most {int(peak_kib) >> 10} MiB")
    print(f"live connections: up to {crowd.most_streams}; errors: {len(crowd.errors)} {crowd.errors[:3]}")
