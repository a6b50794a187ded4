"""From pressing Submit to the verdict on the page, in Chromium, against the engine alone."""

import contextlib
import os
import shutil
import statistics
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from benchmarks.first_verdict import SOLUTION
from benchmarks.service.running import PASSWORD, serving
from judge.engine import Engine
from judge.grading import grade
from judge.languages import Source
from judge.packages import bundled
from judge.verdicts import Verdict

ROUNDS = 41
# The page keeps the time itself, so that driving the browser is not counted.
_STOPWATCH = """
addEventListener("submit", () => sessionStorage.setItem("sent", Date.now()));
new MutationObserver(() => {
  if (document.querySelector(".outcome.ac")) window.took ??= Date.now() - sessionStorage.getItem("sent");
}).observe(document, { childList: true, subtree: true });
"""


def measure(folder: Path) -> None:
    alone, in_browser = [], []
    with (
        serving(folder, workers=1) as server,
        Engine(folder / "cache") as engine,
        _browser_apart() as browser,
    ):
        problem = bundled.load(engine, "load")
        page = browser.new_page()
        page.add_init_script(_STOPWATCH)
        page.goto(f"http://127.0.0.1:{server.port}/login")
        page.fill("#username", "admin")
        page.fill("#password", PASSWORD)
        page.click("button.primary")
        page.wait_for_url("**/problems")
        for number in range(ROUNDS + 1):
            page.goto(f"http://127.0.0.1:{server.port}/problems/load")
            page.fill("#text", f"{SOLUTION}// In the browser: {number}")
            page.select_option("#language", "cpp")
            time.sleep(0.5)
            start, text = time.perf_counter(), f"{SOLUTION}// Alone: {number}"
            assert grade(engine, problem, Source.from_bytes("a.cpp", text.encode())).verdict is Verdict.AC
            alone.append((time.perf_counter() - start) * 1000)
            page.click("#submit button.primary", no_wait_after=True)
            time.sleep(1.5)
            in_browser.append(page.wait_for_function("window.took").json_value())
    more = [ours - engines for ours, engines in zip(in_browser[1:], alone[1:], strict=True)]
    low, median, high = statistics.quantiles(more)
    print(f"engine alone {statistics.median(alone[1:]):.0f} ms")
    print(f"in the browser {median:+.0f} ms (quartiles {low:+.0f} and {high:+.0f})")


@contextlib.contextmanager
def _browser_apart() -> Iterator[Browser]:
    """Kept off the core that judges, as it is on a contestant's own computer."""
    everywhere = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(everywhere)})
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        os.sched_setaffinity(0, everywhere)
        yield browser
