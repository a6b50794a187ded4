"""From pressing Submit to the verdict on the page, in Chromium, against the engine alone."""

import shutil
import statistics
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.first_verdict import SOLUTION
from benchmarks.service.running import PASSWORD, serving
from judge.engine import Engine
from judge.grading import grade
from judge.languages import Source
from judge.packages import bundled
from judge.verdicts import Verdict

ROUNDS = 21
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
        sync_playwright() as playwright,
    ):
        problem = bundled.load(engine, "load")
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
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
    engine_ms, browser_ms = statistics.median(alone[1:]), statistics.median(in_browser[1:])
    print(f"engine alone {engine_ms:.0f} ms, in the browser {browser_ms - engine_ms:+.0f} ms")
