"""What the format cannot say. It is refused by name, or noted, and never judged differently in silence."""

import dataclasses
import re
from collections.abc import Iterator

from checkers.messages import Message, say
from judge.errors import InputError
from judge.languages import all_languages
from judge.packages.exporting import testdata
from judge.packages.exporting.package import Package
from judge.problem import Batch, Communication, FunctionGrader, MultiPass, Problem, Protocol, TwoSteps
from judge.scoring import ThresholdLeaf


def refuse_the_inexpressible(problem: Problem) -> None:
    if features := list(_inexpressible(problem)):
        raise InputError(
            *(say("The ICPC/Kattis format cannot express {feature}.", feature=each) for each in features)
        )


def _inexpressible(problem: Problem) -> Iterator[Message]:
    kind = problem.kind
    if isinstance(kind, Communication):
        yield say("a communication task with a manager")
    if isinstance(kind, TwoSteps):
        yield say("a task in two steps")
    if isinstance(kind, Batch) and (kind.takes_outputs or kind.outputs_only):
        yield say("a task that takes both programs and outputs")
    speaks = [Protocol.KATTIS] if isinstance(kind, MultiPass) else [Protocol.KATTIS, Protocol.TESTLIB]
    if (problem.checker_programs or problem.interactor) and problem.protocol not in speaks:
        yield say("a checker or an interactor with the protocol “{name}”", name=problem.protocol.value)
    if any(isinstance(leaf, ThresholdLeaf) for leaf in problem.scoring().leaves()):
        yield say("a group with a threshold")
    # Without partial scores, a product is all or nothing.
    if testdata.checker_scores(problem) and any(group.scoring == "product" for group in problem.groups):
        yield say("a group whose partial scores are multiplied")
    if problem.protocol is Protocol.KATTIS and (problem.full_score or problem.scores_in_percent):
        yield say("scores that are not points, from a checker with the protocol “kattis”")
    if any(
        test.time_limit not in (None, problem.time_limit)
        or test.memory_limit not in (None, problem.memory_limit)
        for test in problem.tests()
    ):
        yield say("limits that differ from test to test")
    if problem.function_graders and not _linked_graders(problem):
        yield say("a function task without a grader that is linked with C or C++")


def with_graders_included(package: Package, problem: Problem) -> Problem:
    """The format links included files with a submission. Other ways to call one depend on its file's name."""
    if not problem.function_graders:
        return problem
    graders = _linked_graders(problem)
    macros = "".join(
        f"#define {name} {value or 1}\n" for name, _, value in (m.partition("=") for m in problem.macros)
    )
    included = {
        name: {
            **problem.included.get(name, {}),
            **grader.files,
            grader.main: macros + grader.files[grader.main],
        }
        for name, grader in graders.items()
    }
    if lost := [all_languages()[name].name for name in problem.function_graders if name not in graders]:
        package.notes.append(
            say("The graders and solutions in these languages are left out: {names}.", names=", ".join(lost))
        )
    reference = problem.reference
    return dataclasses.replace(
        problem,
        function_graders={},
        included=included,
        languages=tuple(graders),
        reference=reference if reference and reference.language.id in graders else None,
        solutions=tuple(each for each in problem.solutions if each.source.language.id in graders),
    )


def _linked_graders(problem: Problem) -> dict[str, FunctionGrader]:
    return {
        name: grader
        for name, grader in problem.function_graders.items()
        if name in ("c", "cpp")
        and name in (problem.languages or [name])
        and not grader.prelude
        and not any(re.search(r'#\s*include\s*"[^"]+\.(c|cc|cpp)"', text) for text in grader.files.values())
    }
