"""How soon each WA and RTE solution in reference/ gets its failing case, and how large the case is."""

import shutil
import time
from collections import defaultdict
from pathlib import Path

from judge.engine import Engine
from judge.explaining import explain
from judge.explaining.examining import FAILURES
from judge.explaining.oracle import CACHED
from judge.packages import bundled


def measure(folder: Path) -> None:
    """A first search compiles the solution and finds no input or answer in the cache. It is repeated."""
    rows: dict[str, list[tuple[float, float, str, str]]] = defaultdict(list)
    with Engine(folder) as engine:
        for slug in bundled.slugs():
            problem = bundled.load(engine, slug)
            for source in (each.source for each in problem.solutions if each.expected in FAILURES):
                shutil.rmtree(engine.cache.path(CACHED, ""))
                seconds = []
                for _ in range(2):
                    start = time.perf_counter()
                    case = explain(engine, problem, source).case
                    seconds.append(time.perf_counter() - start)
                # In each bundled task, N ends the first line.
                size = case.input.splitlines()[0].split()[-1].decode() if case else "none"
                rows[source.language.name].append((seconds[0], seconds[1], size, f"{slug}/{source.name}"))
    for language, measured in sorted(rows.items()):
        first, _, _, slowest = max(measured)
        again = max(row[1] for row in measured)
        sizes = sorted((row[2] for row in measured), key=lambda size: (len(size), size))
        print(
            f"{language}: worst {first:.1f} s ({slowest}), {again:.1f} s when repeated; N: {' '.join(sizes)}"
        )
