import pytest

from judge.languages import Source
from judge.problem import MultiPass, Protocol
from tests.judge.problems import judge_text, one_test_problem

# Asks for the number to be doubled until it is at least 40. Its own count of passes must survive.
VALIDATOR = """
import sys
number = int(open(sys.argv[1]).read())
TALK
if sys.stdin.readline().strip() != str(2 * number): sys.exit(43)
with open(sys.argv[3] + "passes", "a") as passes: passes.write("x")
if 2 * number < 40:
    open(sys.argv[3] + "nextpass.in", "w").write(f"{2 * number}\\n")
else:
    open(sys.argv[3] + "score.txt", "w").write(str(10 * len(open(sys.argv[3] + "passes").read())))
sys.exit(42)
"""
DOUBLE = "n = int(input())\n"


@pytest.fixture(params=["checker", "interactor"])
def problem_with(request, tmp_path):
    def make(passes):
        talks = request.param == "interactor"
        text = VALIDATOR.replace("TALK", "print(number, flush=True)" if talks else "")
        source = Source.from_bytes("validate.py", text.encode())
        jury = {"interactor": source} if talks else {"checker_programs": (source,)}
        return one_test_problem(
            tmp_path, "5\n", kind=MultiPass(passes=passes), protocol=Protocol.KATTIS, **jury
        )

    return make


def test_each_pass_starts_afresh_and_the_jury_keeps_its_notes(each_engine, problem_with):
    result = judge_text(each_engine, problem_with(3), "a.py", DOUBLE + "open('left', 'x')\nprint(2 * n)")
    assert (result.verdict, result.score) == ("AC", 30)


@pytest.mark.parametrize(
    ("passes", "solution", "verdict", "message"),
    [
        (3, "print(10)", "WA", "Pass 2: "),
        (3, "assert n < 20\nprint(2 * n)", "RTE", "Pass 3: "),
        (2, "print(2 * n)", "JE", "more than 2 passes"),
    ],
)
def test_a_failure_names_its_pass(engine, problem_with, passes, solution, verdict, message):
    result = judge_text(engine, problem_with(passes), "a.py", DOUBLE + solution)
    assert (result.verdict, result.score) == (verdict, 0)
    assert message in str(result.tests[0].message)
