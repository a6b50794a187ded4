"""Building a new C++ submission with a grader, against the same code as one ordinary program."""

import dataclasses
import statistics
import time
from pathlib import Path

from benchmarks.workload import sums
from judge.building.inclusion import compile_as_judged
from judge.engine import Engine
from judge.languages import Source
from judge.problem import FunctionGrader

ROUNDS = 9
START = '#include <bits/stdc++.h>\n#include "sum.h"\n'
FUNCTION = "long sum(std::vector<int> numbers) { return std::reduce(numbers.begin(), numbers.end(), 0L); }\n"
MAIN = "int main() { std::vector<int> two(2); std::cin >> two[0] >> two[1]; std::cout << sum(two); }\n"


def measure(folder: Path) -> None:
    ordinary = sums(folder / "sums", 1)
    files = {"grader.cpp": START + MAIN, "sum.h": "#include <vector>\nlong sum(std::vector<int>);\n"}
    grader = FunctionGrader("grader.cpp", files, ("sum.cpp",))
    ways = {
        "one program": (ordinary, "#include <bits/stdc++.h>\n" + FUNCTION + MAIN),
        "with a grader": (dataclasses.replace(ordinary, function_graders={"cpp": grader}), START + FUNCTION),
    }
    seconds: dict[str, list[float]] = {name: [] for name in ways}
    with Engine(folder / "cache") as engine:
        for number in range(ROUNDS + 1):
            for name, (problem, text) in ways.items():
                # New code each time, and not only a new text, so that no step is found in the cache.
                source = Source.from_bytes("sum.cpp", f"{text}int round_{number};\n".encode())
                start = time.perf_counter()
                assert compile_as_judged(engine, problem, source).program
                seconds[name].append(time.perf_counter() - start)

    plain = statistics.median(seconds["one program"][1:])
    for name, (first, *warm) in seconds.items():
        median = statistics.median(warm)
        print(f"{name:20} {median:.2f} s, {median / plain:.2f} of one program; the first time {first:.1f} s")
