"""Works out a test's answer with the reference solution, in the way that the problem's kind needs."""

import dataclasses
import shutil

from judge.building.inclusion import compile_as_judged
from judge.engine import Engine
from judge.errors import JudgeError
from judge.jury import Reference
from judge.kinds.running import TestRunner
from judge.problem import Communication, MultiPass, Problem, Test, TwoSteps
from judge.verdicts import Verdict

# A reference solution need not keep to the limits.
_SECONDS, _MIB = 30, 2048


def needs_answers(problem: Problem) -> bool:
    """An interactor, a lone manager and a checker of several passes work from the input."""
    if isinstance(problem.kind, Communication):
        return bool(problem.checker_programs)
    return not (problem.interactor or isinstance(problem.kind, MultiPass))


def write_answer(engine: Engine, problem: Problem, test: Test) -> None:
    """A problem that `needs_answers` must have a reference solution."""
    if not needs_answers(problem):
        test.answer.write_bytes(b"")
    elif isinstance(problem.kind, Communication | TwoSteps):
        _write_by_runner(engine, problem, test)
    else:
        Reference(engine, problem).answer(test)


def _write_by_runner(engine: Engine, problem: Problem, test: Test) -> None:
    assert problem.reference
    name, compilation = problem.reference.name, compile_as_judged(engine, problem, problem.reference)
    if compilation.program is None:
        raise JudgeError(f"{name} does not compile: {compilation.message}\n{compilation.output}")
    runner = TestRunner(engine, problem.unchecked(), compilation.program)
    attempt = runner.attempt(
        dataclasses.replace(test, answer=test.input, time_limit=_SECONDS, memory_limit=_MIB)
    )
    with attempt.run as run, open(test.answer, "wb") as file:
        if attempt.checked.verdict is not Verdict.AC:
            raise JudgeError(f"{name} failed with {attempt.checked.verdict}. {attempt.checked.message}")
        run.output.seek(0)
        shutil.copyfileobj(run.output, file)
