import dataclasses
from fractions import Fraction

import pytest

from judge.grading import grade
from judge.languages import Source
from judge.problem import Group, Problem, Protocol
from tests.judge.problems import judge_text, make_test, one_test_problem

ECHO = Source.from_bytes("a.py", b"print(input())")
# Each says that the output is worth the share that it holds.
CHECKERS = {
    Protocol.CMS: "print(open(sys.argv[3]).read().strip()); print('translate:partial', file=sys.stderr)",
    Protocol.TESTLIB: "print('points', 100 * float(open(sys.argv[2]).read()), file=sys.stderr); sys.exit(7)",
}


def checked_by(protocol, text):
    return {
        "protocol": protocol,
        "checker_programs": (Source.from_bytes("c.py", f"import sys\n{text}".encode()),),
    }


def problem_of(folder, *groups, **settings):
    """Each group is its points, its tests' inputs, and its other fields."""
    made = tuple(
        Group(
            f"g{number}",
            Fraction(points),
            tuple(
                dataclasses.replace(make_test(folder, given, given, given), name=f"{number}/{given}")
                for given in inputs.split()
            ),
            **fields,
        )
        for number, (points, inputs, fields) in enumerate(groups)
    )
    return Problem("p", {"en": "P"}, made, **settings)


@pytest.mark.parametrize("protocol", CHECKERS)
@pytest.mark.parametrize(
    ("output", "verdict", "score", "share"),
    [("1", "AC", 100, None), ("0.4", "AC", 40, Fraction(2, 5)), ("0", "WA", 0, None), ("2", "JE", 0, None)],
)
def test_a_score_is_right_partly_right_or_wrong(engine, tmp_path, protocol, output, verdict, score, share):
    result = grade(
        engine, one_test_problem(tmp_path, output, **checked_by(protocol, CHECKERS[protocol])), ECHO
    )
    assert (result.verdict, result.score, result.tests[0].share) == (verdict, score, share)
    assert result.partial == bool(share)
    assert "translate" not in str(result.tests[0].message)


@pytest.mark.parametrize(
    ("fields", "inputs", "verdict", "score"),
    [
        ({"scoring": "all"}, "1 0.5 0.8", "AC", 30),
        ({"scoring": "each"}, "1 0.5 0", "WA", 30),
        ({"scoring": "product"}, "1 0.5 0.8", "AC", 24),
        ({"scoring": "product"}, "0.5 0 1", "WA", 0),
        ({"scoring": "best"}, "0 1 0.5", "AC", 60),
        ({"threshold": Fraction(20)}, "20 0.5 7", "AC", 60),
        ({"threshold": Fraction(20)}, "7 20.5", "WA", 0),
        ({"threshold": Fraction(20)}, "7 0", "WA", 0),
    ],
)
def test_the_rules_of_groups(engine, tmp_path, fields, inputs, verdict, score):
    problem = problem_of(tmp_path, (60, inputs, fields), **checked_by(Protocol.CMS, CHECKERS[Protocol.CMS]))
    result = grade(engine, problem, ECHO)
    assert (result.verdict, result.score) == (verdict, score)


def test_no_points_open_no_dependent_group(engine, tmp_path):
    checker = checked_by(Protocol.TESTLIB, CHECKERS[Protocol.TESTLIB])
    result = grade(
        engine, problem_of(tmp_path, (50, "0", {}), (50, "0.5", {"requires": ("g0",)}), **checker), ECHO
    )
    assert ([test.verdict for test in result.tests], result.score) == (["WA", "SKIPPED"], 0)


@pytest.mark.parametrize(("answer", "verdict"), [("0", "AC"), ("0.1", "WA")])
def test_no_points_pass_a_sample_only_if_its_own_answer_gets_none(engine, tmp_path, answer, verdict):
    problem = problem_of(
        tmp_path, (0, answer, {}), **checked_by(Protocol.TESTLIB, CHECKERS[Protocol.TESTLIB])
    )
    assert judge_text(engine, problem, "a.py", "print(0)").verdict == verdict


def test_a_checker_that_asks_learns_the_group_of_each_use_of_a_shared_test(engine, tmp_path):
    asking = "sys.exit(sys.argv[4:] != ['--testset', 'tests', '--group', 'g0'])"
    problem = problem_of(tmp_path, (40, "1", {}), (60, "1", {}), **checked_by(Protocol.TESTLIB, asking))
    assert grade(engine, problem, ECHO).group_scores == {"g0": 40, "g1": 0}


def test_a_checker_that_does_not_ask_gets_only_its_three_files(engine, tmp_path):
    problem = one_test_problem(
        tmp_path, "1", **checked_by(Protocol.TESTLIB, "_, given, output, answer = sys.argv")
    )
    group = problem.groups[0]
    test = dataclasses.replace(group.tests[0], checker_arguments=("--testset", "tests", "--group", "1"))
    problem = dataclasses.replace(problem, groups=(dataclasses.replace(group, tests=(test,)),))
    assert grade(engine, problem, ECHO).verdict == "AC"


@pytest.mark.parametrize("checker", ["print(1); sys.exit(1)", "print('fine')", "pass", "print('nan')"])
def test_a_cms_checker_must_print_a_number_and_end_well(engine, tmp_path, checker):
    assert (
        grade(engine, one_test_problem(tmp_path, "1", **checked_by(Protocol.CMS, checker)), ECHO).verdict
        == "JE"
    )


def test_a_problem_may_set_the_time_of_its_checker(engine, tmp_path):
    slow = checked_by(Protocol.CMS, "import time\nwhile time.process_time() < 0.4: pass\nprint(1)")
    problems = (one_test_problem(tmp_path, "1", checker_seconds=seconds, **slow) for seconds in (0.2, 5))
    assert [grade(engine, problem, ECHO).verdict for problem in problems] == ["JE", "AC"]
