"""Other ways to run the same program on the same tests. Each is a function of the problem."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from benchmarks.workload import ADDER
from judge.problem import Problem

Runner = Callable[[Problem], None]

DMOJ_ENVIRONMENT = Path(sys.prefix, "dmoj")


def spawning(command: Sequence[str | Path], folder: Path) -> Runner:
    """Starts the command on each input and waits. Nothing is checked or recorded."""

    def run(problem: Problem) -> None:
        with open(folder / "output", "wb") as output:
            for test in problem.tests():
                streams = [
                    (os.POSIX_SPAWN_OPEN, 0, test.input, os.O_RDONLY, 0),
                    (os.POSIX_SPAWN_DUP2, output.fileno(), 1),
                ]
                _, status = os.waitpid(
                    os.posix_spawn(command[0], tuple(command), {}, file_actions=streams), 0
                )
                assert status == 0, command

    return run


def bubblewrap(binary: Path) -> Runner | None:
    if not (bwrap := shutil.which("bwrap")):
        return None
    binds = [
        word for path in ("/usr", "/lib", "/lib64", str(binary)) for word in ("--ro-bind-try", path, path)
    ]
    return spawning(
        [bwrap, "--unshare-all", "--proc", "/proc", "--dev", "/dev", *binds, binary], binary.parent
    )


def isolate(binary: Path) -> Runner | None:
    if not (tool := shutil.which("isolate")):
        return None
    box = [tool, "--box-id=97"]
    each_test = spawning([*box, "--silent", "--time=1", "--run", "program"], binary.parent)

    def run(problem: Problem) -> None:
        root = subprocess.check_output([*box, "--init"], text=True).strip()
        shutil.copy(binary, Path(root, "box", "program"))
        each_test(problem)
        subprocess.run([*box, "--cleanup"], check=True)

    return run


def dmoj(folder: Path, problems: Sequence[Problem]) -> Runner | None:
    """DMOJ's own judge: its sandbox, its standard checker, and its results printed."""
    command = DMOJ_ENVIRONMENT / "bin/dmoj-cli"
    if not command.exists():
        subprocess.run([sys.executable, "-m", "venv", DMOJ_ENVIRONMENT], check=True)
        if subprocess.run([DMOJ_ENVIRONMENT / "bin/pip", "install", "--quiet", "dmoj==4.1.0"]).returncode:
            print("DMOJ did not install. It needs the headers of Python and libseccomp.")
            return None
    # JSON is YAML too.
    for problem in problems:
        cases = [{"in": test.input.name, "out": test.answer.name, "points": 1} for test in problem.tests()]
        (folder / problem.slug / "init.yml").write_text(json.dumps({"test_cases": cases}))
    settings = {"problem_storage_root": [str(folder)], "runtime": {"gcc": shutil.which("gcc")}}
    (folder / "dmoj.yml").write_text(json.dumps(settings))
    (folder / "adder.c").write_text(ADDER)

    def run(problem: Problem) -> None:
        options = ["-c", str(folder / "dmoj.yml"), "--no-ansi", "--skip-self-test", "-e", "C"]
        printed = subprocess.check_output(
            [command, *options, "submit", problem.slug, "C", folder / "adder.c"], text=True
        )
        assert printed.count(" AC ") == len(list(problem.tests())), printed

    return run
