"""The labels of solutions in TPS."""

import dataclasses
from collections.abc import Mapping, Sequence

from checkers.messages import say
from judge.packages.cms.labels import FAILED, PARTLY, RIGHT, Label, labelled, model_among, read_solutions
from judge.packages.kattis.package import Package
from judge.problem import Problem
from judge.verdicts import Verdict

_MODEL = "model_solution"
_LABELS: Mapping[str, Label] = {
    _MODEL: RIGHT,
    "correct": RIGHT,
    "incorrect": (Verdict.WA,),
    "time_limit": (Verdict.TLE,),
    # Where TPS is used, a program that runs out of memory crashes, so juries do not tell the two apart.
    "memory_limit": (Verdict.MLE, Verdict.RTE),
    "runtime_error": (Verdict.RTE, Verdict.MLE),
    "time_limit_and_runtime_error": (Verdict.TLE, Verdict.RTE, Verdict.MLE),
    "protocol_violation": (Verdict.WA, Verdict.RTE),
    "failed": FAILED,
    "partially_correct": PARTLY,
}

# A solution's verdict, and its exceptions by subtask.
Verdicts = tuple[str, Mapping[str, str]]


def with_solutions(
    package: Package, problem: Problem, verdicts: Mapping[str, Verdicts], groups: Sequence[str]
) -> Problem:
    """`verdicts` are by the solution's path."""
    solutions, models = [], []
    for path, source in read_solutions(package, verdicts, problem.function_graders).items():
        verdict, exceptions = verdicts[path]
        if unknown := [each for each in (verdict, *exceptions.values()) if each not in _LABELS]:
            package.note(say("{name} is left out: its tag is “{tag}”.", name=path, tag=unknown[0][:100]))
        elif problem.languages is None or source.language.id in problem.languages:
            by_group = {name: _LABELS[each] for name, each in exceptions.items()}
            solutions.append(labelled(source, _LABELS[verdict], by_group, groups))
            models += [source] * (verdict == _MODEL)
    has_answers = problem.checker_programs or not problem.interactor
    return dataclasses.replace(
        problem, solutions=tuple(solutions), reference=model_among(models) if has_answers else None
    )
