"""Checks one output against one input that need not be among the problem's tests."""

import dataclasses
import filecmp

from checkers.messages import say
from judge.engine import Engine
from judge.errors import InputError
from judge.jury import Validators
from judge.jury.checking import Checked, Checker
from judge.kinds.answering import write_answer
from judge.packages.archives import Member
from judge.problem import Problem, Test, runs_on_own_input


def check_files(engine: Engine, problem: Problem, input_file: Member, output_file: Member) -> Checked:
    if not runs_on_own_input(problem.kind):
        raise InputError(say("An interactive problem has no output to check."))
    with engine.cache.temporary() as folder:
        test, output = Test(input_file.name, folder / "input", folder / "answer"), folder / "output"
        input_file.copy_text(test.input)
        # An output that is junk is a wrong answer, not unusable input.
        output_file.copy_text(output, lenient=True)
        if same := _same_test(problem, test):
            test = same
        elif problem.reference:
            # The last test is the likeliest to have the flags of the task as a whole.
            arguments = [(), *(each.checker_arguments for each in problem.tests())][-1]
            test = dataclasses.replace(test, checker_arguments=arguments)
            Validators(engine, problem).admit(test.input, test.name)
            write_answer(engine, problem, test)
        else:
            raise InputError(
                say(
                    "{name} is not one of the tests, and the problem has no reference solution.",
                    name=test.name,
                )
            )
        with open(output, "rb") as stream:
            return Checker(engine, problem).check(test, stream)


def _same_test(problem: Problem, wanted: Test) -> Test | None:
    return next(
        (test for test in problem.tests() if filecmp.cmp(test.input, wanted.input, shallow=False)), None
    )
