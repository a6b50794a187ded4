"""The cost of one more test: the difference between a long problem and a short one, for each test."""

import contextlib
import statistics
import time
from pathlib import Path

from app.queue.worker import Worker
from benchmarks import peers
from benchmarks.peers import Runner
from benchmarks.workload import ADDER, Bench, bare_binary, sums
from judge.engine import Engine
from judge.problem import Problem
from judge.sandbox import Mode

SHORT, LONG, ROUNDS = 10, 310, 9


def measure(folder: Path) -> None:
    problems = sums(folder / "short", SHORT), sums(folder / "long", LONG)
    bench = Bench(folder, *problems)
    with contextlib.ExitStack() as stack:
        engines = {mode: stack.enter_context(Engine(folder / "cache", mode)) for mode in Mode}
        binary = bare_binary(engines[Mode.NAMESPACES], ADDER, folder / "adder")
        candidates = {
            "bare start": peers.spawning([binary], folder),
            **{f"Sudija, {mode}": _judging(bench, engine) for mode, engine in engines.items()},
            "bubblewrap": peers.bubblewrap(binary),
            "isolate": peers.isolate(binary),
            "DMOJ": peers.dmoj(folder, problems),
        }
        runners = {name: runner for name, runner in candidates.items() if runner}
        costs: dict[str, list[float]] = {name: [] for name in runners}
        # Interleaved, so that a change in the machine's speed touches all alike. The first round warms up.
        for _ in range(ROUNDS + 1):
            for name, runner in runners.items():
                short, long = (_seconds(runner, problem) for problem in problems)
                costs[name].append((long - short) / (LONG - SHORT) * 1000)

    medians = {name: statistics.median(each[1:]) for name, each in costs.items()}
    for name in candidates:
        if name not in medians:
            print(f"{name:20} not installed")
            continue
        spread = f"({min(costs[name][1:]):.2f} to {max(costs[name][1:]):.2f})"
        of_dmoj = f", {medians[name] / medians['DMOJ']:.3f} of DMOJ's" if "DMOJ" in medians else ""
        starts = medians[name] / medians["bare start"]
        print(f"{name:20} {medians[name]:5.2f} ms {spread}, {starts:.2f} bare starts{of_dmoj}")


def _judging(bench: Bench, engine: Engine) -> Runner:
    worker = Worker(bench.database, engine)

    def run(problem: Problem) -> None:
        submission_id = bench.submit(problem)
        worker.work_once()
        assert bench.is_accepted(submission_id)

    return run


def _seconds(runner: Runner, problem: Problem) -> float:
    start = time.perf_counter()
    runner(problem)
    return time.perf_counter() - start
