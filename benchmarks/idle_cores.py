"""One submission on forty tests of a quarter of a second, with and without the machine's idle cores."""

import statistics
import time
from pathlib import Path

from benchmarks.workload import ADDER, sums
from judge.engine import Engine
from judge.grading import grade
from judge.languages import Source
from judge.sandbox import cores
from judge.verdicts import Verdict

TESTS, ROUNDS = 40, 3
SLOW = "#include <time.h>\n" + ADDER.replace("int a, b;", "while (clock() < CLOCKS_PER_SEC / 4); int a, b;")


def measure(folder: Path) -> None:
    problem, source = sums(folder / "sums", TESTS), Source.from_bytes("a.c", SLOW.encode())
    seconds: dict[bool, list[float]] = {False: [], True: []}
    with Engine(folder / "cache") as engine:
        engine.compile(source)
        for _ in range(ROUNDS):
            for spread, taken in seconds.items():
                start = time.perf_counter()
                assert grade(engine, problem, source, on_idle_cores=spread).verdict is Verdict.AC
                taken.append(time.perf_counter() - start)
    serial, spread_out = map(statistics.median, seconds.values())
    print(
        f"one core {serial:.2f} s; {cores.count()} cores {spread_out:.2f} s, ratio {spread_out / serial:.2f}"
    )
