"""The server's CPU time for each of the crowd's pages, against a bare route that sends the same bytes."""

import asyncio
import itertools
import multiprocessing
import socket
import statistics
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import psutil
import uvicorn
from fastapi import FastAPI, Response
from fastapi.responses import HTMLResponse

from app.cli.web_process import server_config
from app.ground.settings import Settings
from benchmarks.service.browsing import Browser
from benchmarks.service.crowd import CONTESTANTS, PAGES
from benchmarks.service.running import cpu_seconds, fill, hold_contest, serving, sessions

ROUNDS = 8
REQUESTS = 400


def measure(folder: Path) -> None:
    with (
        serving(folder, 0, "--web-processes", "1") as server,
        socket.create_server(("127.0.0.1", 0)) as listener,
    ):
        hold_contest(server.database)
        fill(server.database, range(CONTESTANTS), submissions_each=5)
        # Each page goes to another contestant, so nothing personal is ever reused.
        readers = [Browser(server.port, each) for each in sessions(server.database, range(CONTESTANTS))]
        pages = [asyncio.run(readers[0].get(address)) for address in PAGES]
        bare = multiprocessing.get_context("spawn").Process(target=_serve_bare, args=(listener, pages))
        bare.start()
        try:
            visitor = itertools.repeat(Browser(listener.getsockname()[1]))
            sides = {
                "Sudija": (itertools.cycle(readers), server.web_processes),
                "def": (visitor, [psutil.Process(bare.pid)]),
                "async def": (visitor, [psutil.Process(bare.pid)]),
            }
            _report(asyncio.run(_costs_ms(sides)))
        finally:
            bare.terminate()
            bare.join()


async def _costs_ms(
    sides: dict[str, tuple[Iterator[Browser], list[psutil.Process]]],
) -> dict[tuple[str, str], float]:
    costs = defaultdict[tuple[str, str], float](float)
    # Interleaved, so that a change in the machine's speed touches all alike. The first round warms up.
    for counts, (number, page) in itertools.product([False] + [True] * ROUNDS, enumerate(PAGES)):
        addresses = {"Sudija": page, "def": f"/threaded/{number}", "async def": f"/direct/{number}"}
        for side, (browsers, processes) in sides.items():
            before = cpu_seconds(*processes)
            for browser in itertools.islice(browsers, REQUESTS):
                await browser.get(addresses[side])
            costs[side, page] += counts * (cpu_seconds(*processes) - before) * 1000 / (ROUNDS * REQUESTS)
    return costs


def _report(costs: dict[tuple[str, str], float]) -> None:
    for page in PAGES:
        print(f"{page:30} {costs['Sudija', page]:5.2f} ms")
    ours = statistics.mean(costs["Sudija", page] for page in PAGES)
    print(f"{'on average':30} {ours:5.2f} ms")
    for side in ("def", "async def"):
        bare = statistics.mean(costs[side, page] for page in PAGES)
        print(f"{f'a bare {side} route':30} {bare:5.2f} ms, so a page costs {ours / bare:.1f} of those")


def _serve_bare(listener: socket.socket, pages: list[str]) -> None:
    application, bodies = FastAPI(), [each.encode() for each in pages]

    @application.get("/direct/{number}")
    async def direct(number: int) -> Response:
        return HTMLResponse(bodies[number])

    @application.get("/threaded/{number}")
    def threaded(number: int) -> Response:
        return HTMLResponse(bodies[number])

    uvicorn.Server(server_config(application, Settings())).run([listener])
