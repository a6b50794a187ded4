"""The CPU time and peak memory that the judge reports, against the same program run bare."""

import os
import statistics
import subprocess
from pathlib import Path

from benchmarks.workload import bare_binary
from judge.engine import Engine
from judge.languages import Source
from judge.sandbox import MIB, Limits, Mode

ROUNDS = 15
LOADS = {"empty": (0, 0, 0), "computing": (300, 0, 0), "200 MiB": (0, 200, 0), "system calls": (0, 0, 300)}
PROGRAM = """#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
int main(void) {
    long millions, mib, thousands;
    if (scanf("%ld %ld %ld", &millions, &mib, &thousands) != 3) return 1;
    unsigned long x = 1;
    for (long i = 0; i < millions * 1000000; i++) x = x * 6364136223846793005 + (x >> 33);
    volatile char *memory = malloc(mib << 20);
    for (long i = 0; i < mib << 20; i += 4096) memory[i] = 1;
    for (long i = 0; i < thousands * 1000; i++) if (write(1, "7\\n", 2) != 2) return 1;
    return x == 0;
}
"""
# In C, because a child's peak memory starts at its parent's.
METER = """#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
int main(int count, char **arguments) {
    int status;
    struct rusage used;
    if (!vfork()) _exit(execv(arguments[1], arguments + 1));
    wait3(&status, 0, &used);
    fprintf(stderr, "%f %ld", (used.ru_utime.tv_sec + used.ru_stime.tv_sec) * 1e3
        + (used.ru_utime.tv_usec + used.ru_stime.tv_usec) / 1e3, used.ru_maxrss);
    return status != 0;
}
"""


def measure(folder: Path) -> None:
    for mode in Mode:
        with Engine(folder / "cache", mode) as engine:
            command = [
                bare_binary(engine, text, folder / name)
                for name, text in (("meter", METER), ("load", PROGRAM))
            ]
            program = engine.compile(Source.from_bytes("a.c", PROGRAM.encode())).program
            assert program
            for name, load in LOADS.items():
                given, rounds = b"%d %d %d" % load, []
                for _ in range(ROUNDS):
                    # Output goes to memory, as it does in the judge.
                    with open(os.memfd_create("output"), "wb") as output:
                        bare = subprocess.run(
                            command, input=given, stdout=output, stderr=subprocess.PIPE, check=True
                        )
                    with engine.run(program, Limits(20, 40, 256 * MIB), given) as run:
                        assert run.succeeded
                    rounds.append((*map(float, bare.stderr.split()), run.cpu_seconds * 1000, run.memory_kib))
                bare_ms, bare_kib, our_ms, our_kib = map(statistics.median, zip(*rounds, strict=True))
                print(
                    f"{mode:11}{name:13} CPU {our_ms:6.1f} ms, bare {bare_ms:6.1f} ({our_ms / bare_ms:.3f});"
                    f" memory {our_kib / 1024:5.1f} MiB, bare {bare_kib / 1024:5.1f}"
                )
