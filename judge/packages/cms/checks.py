"""The solutions in sol/, with the labels that task-maker reads from their @check comments."""

import fnmatch
import posixpath
import re
from collections.abc import Mapping, Sequence

from checkers.messages import say
from judge.building.sources import stem
from judge.languages import Source
from judge.packages.cms.labels import FAILED, PARTLY, RIGHT, Label, labelled, read_solutions
from judge.packages.cms.programs import files_in, is_program
from judge.packages.cms.subtasks import named
from judge.packages.kattis.package import Package
from judge.problem import FunctionGrader, Solution
from judge.verdicts import Verdict

_OFFICIAL = ("solution", "soluzione")
_CHECK = re.compile(r"@check-([\w-]*):?(.*)")
_NO_SOLUTION = re.compile(r"(grader|stub|template\w*)\.\w+|\w*lib\.pas")
_LABELS: Mapping[str, Label] = {
    "accepted": RIGHT,
    "partial-score": PARTLY,
    "wrong-answer": (Verdict.WA,),
    "time-limit-exceeded": (Verdict.TLE,),
    "wall-time-limit-exceeded": (Verdict.TLE,),
    "memory-limit-exceeded": (Verdict.MLE,),
    "runtime-error": (Verdict.RTE,),
    "zero": FAILED,
}


def _paths(package: Package) -> list[str]:
    return [
        path
        for path in files_in(package, "sol")
        if is_program(path) and not _NO_SOLUTION.fullmatch(posixpath.basename(path))
    ]


def official_names(package: Package, task: str) -> Sequence[str]:
    """Where answers must be made and no solution has the usual name, a plain one will do."""
    if package.under("output") or any(stem(path) in _OFFICIAL for path in _paths(package)):
        return _OFFICIAL
    return "sol", task


def read_labelled(
    package: Package, graders: Mapping[str, FunctionGrader], groups: Sequence[str], official: Sequence[str]
) -> list[Solution]:
    solutions, unlabelled = [], []
    for path, source in read_solutions(package, _paths(package), graders).items():
        by_group = _checks(package, source, groups)
        if by_group or stem(path) in official:
            solutions.append(labelled(source, RIGHT if stem(path) in official else None, by_group, groups))
        else:
            unlabelled.append(path)
    if unlabelled:
        package.note(
            say(
                "These solutions have no @check comment, and are not tried: {names}.", names=named(unlabelled)
            )
        )
    return solutions


def _checks(package: Package, source: Source, groups: Sequence[str]) -> dict[str, Label]:
    by_group: dict[str, Label] = {}
    for check in _CHECK.finditer(source.text):
        patterns = check[2].removesuffix("*/").split()
        matched = [name for name in groups if any(fnmatch.fnmatchcase(name, each) for each in patterns)]
        if check[1] in _LABELS and (matched or not patterns):
            by_group |= {name: by_group.get(name, ()) + _LABELS[check[1]] for name in matched}
        else:
            package.note(say("{name}: “{check}” is not understood.", name=source.name, check=check[0][:100]))
    return by_group
