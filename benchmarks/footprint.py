"""What a real worker process holds: memory with 200 MB tests, and kernel objects over 10,000 runs."""

import os
import subprocess
import sys
import time
from pathlib import Path

import psutil

from app.queue.registry import HEARTBEAT_SECONDS
from benchmarks.workload import Bench, problem_of, sums
from judge.problem import Problem, Test
from judge.sandbox import Mode, cgroups

RUNS, TESTS = 10_000, 500
# 200 MB in, and 50 MB out, which is near the output limit.
EVERY_FOURTH_LINE = """#include <stdio.h>
int main(void) {
    char line[32];
    for (long n = 0; fgets(line, sizeof line, stdin); n++) if (n % 4 == 0) fputs(line, stdout);
}
"""


def measure(folder: Path) -> None:
    large = Test("large", folder / "large.in", folder / "large.out")
    large.input.write_bytes(b"123456789\n" * 20_000_000)
    large.answer.write_bytes(b"123456789\n" * 5_000_000)
    many, huge = sums(folder / "many", TESTS), problem_of("huge", large)
    bench = Bench(folder, many, huge)

    def judge(problem: Problem, *text: str) -> None:
        submission_id = bench.submit(problem, *text)
        while not bench.is_accepted(submission_id):
            time.sleep(0.05)

    for mode in Mode:
        environment = os.environ | {"SUDIJA_DATA_DIR": str(folder), "SUDIJA_SANDBOX": mode}
        command = [sys.executable, "-m", "app.cli", "worker", "--supervised"]
        with subprocess.Popen(command, env=environment, stdin=subprocess.PIPE) as worker:
            judge(many)
            # The heartbeat opens its own connection to the database.
            time.sleep(2 * HEARTBEAT_SECONDS)
            before = _kernel_objects(worker.pid)
            for _ in range(RUNS // TESTS):
                judge(many)
            print(f"{mode}: before {RUNS} runs {before}, after {_kernel_objects(worker.pid)}")
            judge(huge, EVERY_FOURTH_LINE)
            peak_kib = int(Path(f"/proc/{worker.pid}/status").read_text().partition("VmHWM:")[2].split()[0])
            print(f"{mode}: the worker's peak memory, 200 MB test included, {peak_kib / 1024:.0f} MiB")


def _kernel_objects(pid: int) -> dict[str, int]:
    family = [psutil.Process(pid), *psutil.Process(pid).children(recursive=True)]
    parent = cgroups.find_parent()
    return {
        "processes": len(family),
        "descriptors": sum(process.num_fds() for process in family),
        "mounts": sum(Path(f"/proc/{process.pid}/mountinfo").read_text().count("\n") for process in family),
        "cgroups": len(list(parent.memory.glob(f"sudija-jail-{pid}-*"))) if parent else 0,
    }
