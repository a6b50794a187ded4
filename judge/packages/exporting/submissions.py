"""The jury's solutions, each in the folder of the verdict that the package gives it."""

import hashlib
from collections import Counter
from pathlib import Path

from checkers.messages import say
from judge.kinds.answering import needs_answers
from judge.packages.exporting import testdata
from judge.packages.exporting.package import Package
from judge.packages.exporting.programs import adapter, add_program
from judge.packages.kattis.submissions import STAND_IN
from judge.problem import Problem, Solution
from judge.verdicts import Verdict

_FOLDERS = {
    Verdict.AC: "accepted",
    Verdict.WA: "wrong_answer",
    Verdict.TLE: "time_limit_exceeded",
    Verdict.RTE: "run_time_error",
    Verdict.MLE: "run_time_error",
}
_PARTIAL = "partially_accepted"


def add(package: Package, problem: Problem) -> None:
    solutions = list(problem.solutions)
    if problem.reference and all(each.source.text != problem.reference.text for each in solutions):
        solutions.append(Solution(problem.reference, Verdict.AC))
    forgiving = testdata.accepts_everything(problem)
    for solution in [] if problem.input_file or problem.output_file else solutions:
        folder = _folder(problem, solution)
        if forgiving and folder not in ("accepted", _PARTIAL):
            add_program(package, f"submissions/{_PARTIAL}", solution.source, f"{folder}-" if folder else "")
        elif folder:
            add_program(package, f"submissions/{folder}", solution.source)
        else:
            package.notes.append(
                say(
                    "{name} is left out: the format has no folder for its verdict.", name=solution.source.name
                )
            )
    if not any(name.startswith("submissions/accepted/") for name in package.files):
        _add_stand_in(package, problem)


def largest_kib(package: Package) -> int:
    sizes: Counter[str] = Counter()
    for name, content in package.files.items():
        if name.startswith("submissions/"):
            size = content.stat().st_size if isinstance(content, Path) else len(content.encode())
            sizes["/".join(name.split("/")[:3])] += size
    return (max(sizes.values(), default=0) >> 10) + 1


def _folder(problem: Problem, solution: Solution) -> str | None:
    if solution.partial:
        return None if testdata.is_pass_fail(problem) else _PARTIAL
    expected = (problem.strict and solution.expected_when_strict) or solution.expected
    folder = _FOLDERS.get(expected)
    # One that came from such a folder belongs there, whatever else we tolerate of it.
    certain = folder in solution.source.name.split("/")
    return folder if certain or all(_FOLDERS.get(each) == folder for each in solution.tolerated) else None


def _add_stand_in(package: Package, problem: Problem) -> None:
    by_input_alone = not any(test.arguments or test.files for test in problem.tests())
    if not (needs_answers(problem) and by_input_alone) or problem.included:
        package.notes.append(say("The format requires an accepted solution. Add one to the package."))
        return
    package.files[f"{STAND_IN}/main.py"] = adapter("known_answers.py")
    for test in problem.tests():
        with open(test.input, "rb") as file:
            package.files[f"{STAND_IN}/{hashlib.file_digest(file, 'sha256').hexdigest()}.txt"] = test.answer
    package.notes.append(
        say("The format requires an accepted solution. This one only looks up the tests' answers.")
    )
