from fractions import Fraction

from judge.grading import grade
from judge.languages import Source
from judge.problem import Group, Problem, Test


def make_test(folder, name, given, answer):
    (folder / f"{name}.in").write_text(given)
    (folder / f"{name}.out").write_text(answer)
    return Test(name, folder / f"{name}.in", folder / f"{name}.out")


def one_test_problem(folder, given="", answer="ok\n", **settings):
    group = Group("only", Fraction(100), (make_test(folder, "1", given, answer),), samples=True)
    return Problem("one", {"en": "One"}, (group,), **settings)


def judge_text(engine, problem, name, text, language=None):
    return grade(engine, problem, Source.from_bytes(name, text.encode(), language))
