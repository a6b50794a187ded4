"""A question and its answer through a manager, against the same two programs on bare pipes."""

import contextlib
import dataclasses
import os
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks.workload import bare_binary, problem_of
from judge.engine import Engine
from judge.grading import grade
from judge.languages import Source
from judge.problem import Communication, Protocol, Test
from judge.sandbox import Mode, cores
from judge.verdicts import Verdict

FEW, MANY, ROUNDS = 1000, 101_000, 9
MANAGER = r"""
#include <stdio.h>
int main(int argc, char **argv) {
    FILE *to = fopen(argv[2], "w"), *from = fopen(argv[1], "r");
    int count, got = 0;
    scanf("%d", &count);
    for (int n = 1; n <= count && got == n - 1; n++)
        fprintf(to, "%d\n", n), fflush(to), fscanf(from, "%d", &got);
    printf("%d\n", got == count);
}
"""
ECHO = r"""
#include <stdio.h>
int main(void) {
    for (int n; scanf("%d", &n) == 1; fflush(stdout)) printf("%d\n", n);
}
"""


def measure(folder: Path) -> None:
    with contextlib.ExitStack() as stack:
        engines = {mode: stack.enter_context(Engine(folder / "cache", mode)) for mode in Mode}
        programs = [
            bare_binary(engines[Mode.NAMESPACES], text, folder / name)
            for name, text in (("manager", MANAGER), ("echo", ECHO))
        ]
        ways: dict[str, Callable[[int], None]] = {
            "bare, on one core": cores.staying()(_bare(*programs)),
            "bare, on any core": _bare(*programs),
            **{f"Sudija, {mode}": _judged(engine, folder) for mode, engine in engines.items()},
        }
        costs: dict[str, list[float]] = {name: [] for name in ways}
        # Interleaved, so that a change in the machine's speed touches all alike. The first round warms up.
        for _ in range(ROUNDS + 1):
            for name, way in ways.items():
                few, many = (_seconds(way, count) for count in (FEW, MANY))
                costs[name].append((many - few) / (MANY - FEW) * 1e6)

    medians = {name: statistics.median(each[1:]) for name, each in costs.items()}
    bare = min(median for name, median in medians.items() if name.startswith("bare"))
    for name, median in medians.items():
        spread = f"({min(costs[name][1:]):.2f} to {max(costs[name][1:]):.2f})"
        print(f"{name:20} {median:5.2f} µs {spread}, {median / bare:.2f} of the quicker bare pair")


def _bare(manager: Path, echo: Path) -> Callable[[int], None]:
    def talk(count: int) -> None:
        (questions, asking), (answers, answering) = os.pipe(), os.pipe()
        command = [str(manager), f"/proc/self/fd/{answers}", f"/proc/self/fd/{asking}"]
        with subprocess.Popen([echo], stdin=questions, stdout=answering):
            try:
                ended = subprocess.run(
                    command, input=b"%d" % count, pass_fds=(answers, asking), stdout=subprocess.PIPE
                )
            finally:
                for end in (questions, asking, answers, answering):
                    os.close(end)
        assert ended.stdout == b"1\n"

    return talk


def _judged(engine: Engine, folder: Path) -> Callable[[int], None]:
    test = Test("1", folder / "count", folder / "count")
    problem = dataclasses.replace(
        problem_of("echo", test),
        kind=Communication(),
        protocol=Protocol.CMS,
        interactor=Source.from_bytes("manager.c", MANAGER.encode()),
    )

    def talk(count: int) -> None:
        test.input.write_text(str(count))
        assert grade(engine, problem, Source.from_bytes("echo.c", ECHO.encode())).verdict is Verdict.AC

    return talk


def _seconds(way: Callable[[int], None], count: int) -> float:
    start = time.perf_counter()
    way(count)
    return time.perf_counter() - start
