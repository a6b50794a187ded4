"""Gives an output to the problem's checker."""

import functools
from typing import IO

import checkers
from checkers.contract import Case, Outcome, Result
from judge.errors import JudgeError
from judge.problem import Problem, Test
from judge.verdicts import Verdict

VERDICTS = {Outcome.ACCEPTED: Verdict.AC, Outcome.REJECTED: Verdict.WA, Outcome.JURY_FAULT: Verdict.JE}


_find_checker = functools.cache(checkers.find)


def check_output(problem: Problem, test: Test, output: IO[bytes]) -> Result:
    check = _find_checker(problem.checker)
    if check is None:
        raise JudgeError(f"There is no checker named {problem.checker!r}.")
    with open(test.input, "rb", buffering=0) as test_input, open(test.answer, "rb", buffering=0) as answer:
        return check(Case(test_input, output, answer, problem.strict))
