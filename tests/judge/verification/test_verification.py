import dataclasses
import threading
from fractions import Fraction

import pytest

from judge.grading import Runs, grade, run_ahead
from judge.languages import Source
from judge.problem import Group, Problem, Protocol, Solution
from judge.verdicts import Verdict
from judge.verification import verify
from tests.judge.problems import make_test


def python(text):
    return Source.from_bytes("a.py", text.encode())


@pytest.fixture
def verified(engine, tmp_path):
    """A problem whose answer is its input."""

    def run(inputs=("1", "2"), **settings):
        tests = tuple(make_test(tmp_path, f"t{n}", text + "\n", text + "\n") for n, text in enumerate(inputs))
        group = Group("all", Fraction(100), tests, scoring="each", validator_arguments=("5",))
        return verify(engine, Problem("echo", {}, (group,), protocol=Protocol.KATTIS, **settings))

    return run


def test_an_invalid_input_is_named(verified):
    validator = python("import sys\nsys.exit(42 if int(input()) <= int(sys.argv[1]) else 'too large')")
    verification = verified(("1", "9"), validators=(validator,))
    assert (verification.sound, list(map(str, verification.test_faults))) == (False, ["t1: too large"])


def test_a_duplicate_test_is_only_a_warning(verified):
    verification = verified(("1", "2", "1"))
    assert verification.sound
    assert list(map(str, verification.warnings)) == ["t2 has the same input as t0."]


@pytest.mark.parametrize(
    ("checker", "words"),
    [
        ("import sys\nexit(43 if sys.stdin.buffer.read() else 42)", "accepts an empty or a junk"),
        ("import sys\nexit(42 if sys.stdin.buffer.read() else 43)", "accepts an empty or a junk"),
        ("exit(42 + (int(input()) > 9))", "breaks the checker"),
    ],
)
def test_a_careless_checker_is_found(verified, checker, words):
    [fault] = verified(checker_programs=(python(checker),)).test_faults
    assert words in str(fault)


def test_solutions_are_held_to_their_verdicts_and_scores(verified):
    half = Solution(python("print(1)"), Verdict.WA)
    expectations = [
        ({}, False),
        ({"expected": Verdict.AC}, True),
        ({"expected": Verdict.TLE, "tolerated": (Verdict.WA,)}, False),
        ({"expected": Verdict.AC, "partial": True}, False),
        ({"expected": Verdict.AC, "partial": True, "source": python("print(input())")}, True),
        ({"scores": (Fraction(50), Fraction(50))}, False),
        ({"scores": (Fraction(60), Fraction(70))}, True),
    ]
    trials = verified(solutions=tuple(dataclasses.replace(half, **each) for each, _ in expectations)).trials
    assert [trial.failed for trial in trials] == [failed for _, failed in expectations]


def test_tests_that_another_thread_ran_ahead_are_not_run_again(engine, tmp_path):
    tests = tuple(make_test(tmp_path, text, text, text) for text in "123")
    problem = Problem("echo", {}, (Group("all", Fraction(100), tests),))
    source, runs = python("print(input())"), Runs()

    def after_each(result):
        if result.name == "1":
            helper = threading.Thread(target=run_ahead, args=(twin, problem, source, runs))
            helper.start()
            helper.join()
            for test in tests:
                test.input.unlink()

    with engine.twin() as twin:
        assert grade(engine, problem, source, after_each, runs).score == 100


def test_the_suggested_limit_is_twice_the_slowest_right_solution(verified):
    right = Solution(python("import time\nwhile time.process_time() < 0.2: pass\nprint(input())"), Verdict.AC)
    slow = Solution(python("while True: pass"), Verdict.TLE)
    verification = verified(("1",), solutions=(right, slow), time_allowances=False, time_limit=0.6)
    assert verification.sound
    assert verification.suggested_time_limit == pytest.approx(0.5, abs=0.11)


def test_a_groups_own_validator_sees_only_its_tests_and_their_files(engine, tmp_path):
    (tmp_path / "most").write_text("5")
    small, large = (
        dataclasses.replace(make_test(tmp_path, name, "9\n", "9\n"), files=(("most", tmp_path / "most"),))
        for name in ("small", "large")
    )
    validator = python(
        "exit(0 if int(open('input.txt').read()) <= int(open('most').read()) else 'too large')"
    )
    groups = (
        Group("a", Fraction(40), (small,), validators=(validator,), validator_arguments=("input.txt",)),
        Group("b", Fraction(60), (large,)),
    )
    assert list(map(str, verify(engine, Problem("p", {}, groups)).test_faults)) == ["small: too large"]


def test_a_solution_must_pass_and_fail_the_groups_that_its_label_names(verified):
    labels = ({"passes": ("all",)}, {"fails": ("all",)})
    solutions = tuple(Solution(python("print(input())"), Verdict.AC, **label) for label in labels)
    trials = verified(solutions=solutions).trials
    assert [(trial.failed, trial.surprising_groups) for trial in trials] == [(False, []), (True, ["all"])]
