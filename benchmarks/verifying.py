"""`sudija verify` against problemtools' verifyproblem, on every package of a contest."""

import os
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from judge.sandbox import cores


def measure(folder: Path, contest: str, verifyproblem: str) -> None:
    """Our cache starts empty. verifyproblem is spared the statements, which it would typeset."""
    theirs = [verifyproblem, "--parts", "config", "data", "graders", "submissions", "validators"]
    commands = {
        "sudija verify": [str(Path(sys.executable).with_name("sudija")), "verify"],
        "verifyproblem": [*theirs, "--"],
        f"with -j {cores.count()}": [*theirs, "--threads", str(cores.count()), "--"],
    }
    environment = os.environ | {"SUDIJA_DATA_DIR": str(folder)}
    totals = dict.fromkeys(commands, 0.0)
    print(_row("seconds (exit status)", list(commands)))
    for package in sorted(path.parent for path in Path(contest).rglob("problem.yaml")):
        cells = []
        for name, command in commands.items():
            start = time.perf_counter()
            status = subprocess.run([*command, package], env=environment, capture_output=True).returncode
            seconds = time.perf_counter() - start
            totals[name] += seconds
            cells.append(f"{seconds:.1f} ({status})")
        print(_row(package.name, cells), flush=True)
    ours = totals["sudija verify"] or sys.exit(f"There is no problem.yaml under {contest}.")
    print(_row("total", [f"{seconds:.1f}" for seconds in totals.values()]))
    print(_row("times ours", [f"{seconds / ours:.2f}" for seconds in totals.values()]))


def _row(name: str, cells: Sequence[str]) -> str:
    return f"{name:32}" + "".join(f"{cell:>16}" for cell in cells)
