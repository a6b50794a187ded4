import pytest

from judge.errors import InputError
from tests.judge.packages.kattis.sums import ADDER, MODERN, SUBTASKS, cases, validator, wrong_on
from tests.judge.problems import judge_text

OLYMPIAD = {
    "problem.yaml": "type: scoring",
    "data/testdata.yaml": "on_reject: continue\ngrader_flags: ignore_sample\nrange: 0 100",
    "data/secret/testdata.yaml": "grader_flags: first_error accept_if_any_accepted",
    "data/secret/g1/testdata.yaml": "on_reject: break\ngrader_flags: min\naccept_score: 30",
    "data/secret/g2/testdata.yaml": "on_reject: break\ngrader_flags: min\naccept_score: 70",
}
GROUPS = {
    "problem.yaml": MODERN + "type: scoring",
    "data/secret/g1/test_group.yaml": "max_score: 30",
    "data/secret/g2/test_group.yaml": "max_score: 70",
}
GRADED = OLYMPIAD | {"data/secret/g1/testdata.yaml": "grading: custom\ngrader_flags: 15\nrange: 0 30"}


def scorer(name, value):
    return validator(f"feedback({name!r}, {value!r})\nsys.exit(42)")


@pytest.mark.parametrize(
    ("changes", "flat", "best", "scores"),
    [
        (OLYMPIAD, True, 100, {1: 100, 2: 70, 4: 30}),
        (OLYMPIAD | {"data/secret/testdata.yaml": "grader_flags: sum"}, False, 100, {2: 0}),
        (OLYMPIAD | {"data/secret/testdata.yaml": "grader_flags: max always_accept"}, False, 70, {4: 30}),
        (OLYMPIAD | {"data/testdata.yaml": "grader_flags: ignore_sample"}, False, 100, {1: 0, 2: 0, 4: 30}),
        (OLYMPIAD | {"data/secret/g1/testdata.yaml": "accept_score: 15"}, True, 100, {2: 85}),
        (
            OLYMPIAD | {"data/secret/g1/testdata.yaml": "accept_score: 15\non_reject: break"},
            False,
            100,
            {2: 70},
        ),
        (
            OLYMPIAD
            | {
                "data/secret/testdata.yaml": "grader_flags: always_accept",
                "data/secret/g1/testdata.yaml": "grader_flags: avg\naccept_score: 30",
            },
            True,
            100,
            {2: 85},
        ),
        (OLYMPIAD | cases(secret__g2__deep__a=(5, 5)), False, 100, {5: 30}),
        ({"problem.yaml": "type: scoring"}, False, 4, {4: 0}),
        (
            OLYMPIAD | {"problem.yaml": "problem_format_version: 2023-07-draft\ntype: scoring"},
            True,
            100,
            {2: 70},
        ),
        (GROUPS, True, 100, {1: 100, 2: 70}),
        (
            GROUPS | {"data/secret/g1/test_group.yaml": "max_score: 30\nscore_aggregation: sum"},
            True,
            100,
            {2: 85},
        ),
        (
            GROUPS | {"data/secret/g2/test_group.yaml": "max_score: 70\nrequire_pass: secret/g1"},
            True,
            100,
            {2: 0},
        ),
        (GROUPS | {"data/secret/test_group.yaml": "require_pass: [sample]"}, True, 100, {1: 0}),
        (GROUPS | {"data/secret/test_group.yaml": "score_aggregation: min"}, False, 30, {4: 0}),
        (GROUPS | {"data/secret/test_group.yaml": "score_aggregation: pass-fail"}, False, 100, {4: 0}),
        (
            {"problem.yaml": MODERN + "type: scoring", "data/secret/test_group.yaml": "max_score: 9"},
            True,
            9,
            {2: 6},
        ),
    ],
)
def test_scores_follow_the_package(engine, load, changes, flat, best, scores):
    """`scores` is by the first number of the one test that is answered wrongly."""
    problem = load(changes, base=SUBTASKS)
    assert (problem.tree is None, problem.max_score) == (flat, best)
    assert judge_text(engine, problem, "a.py", ADDER, "python").score == best
    assert {first: judge_text(engine, problem, "a.py", wrong_on(first)).score for first in scores} == scores
    assert sorted(leaf.test for leaf in problem.scoring().leaves()) == sorted(t.name for t in problem.tests())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("max_score: 80", "at least what its groups"),
        ("score_aggregation: sum", "no upper bound"),
        ("max_score: 30\nrequire_pass: secret/g2", "require_pass"),
        ("accept_score: 30", "mixing"),
    ],
)
def test_groups_that_do_not_add_up_are_refused(load, text, words):
    with pytest.raises(InputError, match=words):
        load(GROUPS, {"data/secret/g1/test_group.yaml": text}, base=SUBTASKS)


@pytest.mark.parametrize(
    ("grader", "verdict", "score"),
    [
        ("import sys\nprint('AC', sys.stdin.read().count('AC') * int(sys.argv[1]))", "AC", 100),
        ("print('AC 1e1')", "AC", 80),
        ("print('AC 31')", "JE", 0),
        ("print('fine')", "JE", 0),
        ("1 / 0", "JE", 0),
    ],
)
def test_a_grader_combines_a_group(engine, load, grader, verdict, score):
    grade = judge_text(engine, load(GRADED, {"graders/g.py": grader}, base=SUBTASKS), "a.py", ADDER)
    assert (grade.verdict, grade.score) == (verdict, score)


def test_a_legacy_validator_scores_within_the_ranges(engine, load):
    changes = {
        "problem.yaml": "type: scoring\nvalidation: custom score",
        "output_validators/a.py": scorer("score.txt", "12.5"),
    }
    problem = load(OLYMPIAD, changes, base=SUBTASKS)
    assert (judge_text(engine, problem, "a.py", ADDER).score, problem.max_score) == (25, 100)


@pytest.mark.parametrize(
    ("name", "value", "verdict", "score"),
    [
        ("score_multiplier.txt", "0.5", "AC", 85),
        ("score.txt", "3", "AC", 73),
        ("score.txt", "31", "JE", 0),
        ("score_multiplier.txt", "-1", "JE", 0),
        ("score.txt", "nan", "JE", 0),
    ],
)
def test_a_validator_scores_only_outside_pass_fail_groups(engine, load, name, value, verdict, score):
    changes = {
        "data/secret/g1/test_group.yaml": "max_score: 30\nscore_aggregation: min",
        "output_validator/a.py": scorer(name, value),
    }
    grade = judge_text(engine, load(GROUPS, changes, base=SUBTASKS), "a.py", ADDER)
    assert (grade.verdict, grade.score) == (verdict, score)


def test_a_score_cannot_lower_an_accepted_pass_fail_solution(engine, load):
    problem = load({"problem.yaml": "validation: custom", "output_validators/a.py": scorer("score.txt", "1")})
    assert judge_text(engine, problem, "a.py", ADDER).score == 100
