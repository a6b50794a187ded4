"""The whole `sudija judge load` on a new C++ solution, against only compiling it with plain g++."""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

ROUNDS = 9
SOLUTION = """#include <bits/stdc++.h>
using namespace std;
int main() {
    int bandwidth, count;
    cin >> bandwidth >> count;
    vector<pair<long long, long long>> files(count);
    for (auto &[seconds, speed] : files) cin >> seconds >> speed;
    long long total = 0;
    for (auto [seconds, speed] : files) total += seconds * speed;
    cout << fixed << setprecision(6) << (double)total / bandwidth << endl;
}
"""


def measure(folder: Path) -> None:
    source = folder / "a.cpp"
    commands: dict[str, list[str | Path]] = {
        "g++ -O2": ["g++", "-O2", "-o", folder / "a.out", source],
        "sudija judge load": [Path(sys.executable).with_name("sudija"), "judge", "load", source],
    }
    seconds: dict[str, list[float]] = {name: [] for name in commands}
    environment = os.environ | {"SUDIJA_DATA_DIR": str(folder)}
    for number in range(ROUNDS + 1):
        source.write_text(f"{SOLUTION}// A new text each time: {number}\n")
        for name, command in commands.items():
            start = time.perf_counter()
            subprocess.run(command, env=environment, stdout=subprocess.DEVNULL, check=True)
            seconds[name].append(time.perf_counter() - start)

    plain = statistics.median(seconds["g++ -O2"][1:])
    for name, (first, *warm) in seconds.items():
        median = statistics.median(warm)
        print(f"{name:20} {median:.2f} s, {median / plain:.2f} of g++; the very first time {first:.1f} s")
