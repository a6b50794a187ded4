import contextlib
import dataclasses
import threading
from fractions import Fraction

import psutil
import pytest

from judge.languages import Source
from judge.problem import Group, Problem, Solution
from judge.scoring import rounded
from judge.verdicts import Verdict
from judge.verification import verify
from tests.judge.problems import judge_text, make_test, one_test_problem

OBEY = "exec(input())"
RIGHT, WRONG, CRASH = "print('ok')", "print('no')", "exit(1)"


def obedient_problem(folder, *groups):
    """Each test's input is the statement that the solution OBEY runs."""
    made = []
    for number, (scoring, points, orders) in enumerate(groups):
        tests = (make_test(folder, f"{number}-{n}", order + "\n", "ok") for n, order in enumerate(orders))
        made.append(Group(str(number), Fraction(points), tuple(tests), scoring))
    return Problem("obey", {"en": "Obey"}, tuple(made))


def test_the_first_failure_is_the_verdict_and_points_are_separate(engine, tmp_path):
    problem = obedient_problem(
        tmp_path,
        ("all", 20, [RIGHT, CRASH, RIGHT, RIGHT]),
        ("each", 30, [WRONG, RIGHT, RIGHT]),
        ("all", 50, [RIGHT]),
    )
    result = judge_text(engine, problem, "a.py", OBEY)
    assert [test.verdict for test in result.tests] == [
        "AC",
        "RTE",
        "SKIPPED",
        "SKIPPED",
        "WA",
        "AC",
        "AC",
        "AC",
    ]
    assert (result.verdict, result.group_scores) == (Verdict.RTE, {"0": 0, "1": 20, "2": 50})


def test_faulty_jury_data_is_a_judge_error(engine, tmp_path):
    problem = one_test_problem(tmp_path, "1\n1 1\n", "-1\n", checker="roboti")
    assert judge_text(engine, problem, "a.py", "print('L')").verdict is Verdict.JE


@pytest.mark.parametrize(
    ("score", "shown"), [("100/3", 33.33), ("200/3", 66.67), ("1/8", 0.13), ("100", 100), ("0", 0)]
)
def test_scores_are_rounded_once_with_halves_up(score, shown):
    assert repr(rounded(Fraction(score))) == repr(shown)


@pytest.mark.parametrize(
    ("times", "verdict", "counted_ms"),
    [([1.0], "AC", 1000), ([1.05, 0.9], "AC", 900), ([1.02, 1.08], "TLE", 1020)],
)
def test_a_run_just_over_the_limit_gets_a_second_try(
    engine, tmp_path, monkeypatch, times, verdict, counted_ms
):
    problem, source = one_test_problem(tmp_path), '#include <stdio.h>\nint main() { puts("ok"); }'
    judge_text(engine, problem, "a.c", source)
    # The runs are real. Only their times are set, because no real time is this exact.
    really_run, left = engine.run, list(times)
    monkeypatch.setattr(
        engine,
        "run",
        lambda *given, **named: dataclasses.replace(really_run(*given, **named), cpu_seconds=left.pop(0)),
    )
    (result,) = judge_text(engine, problem, "a.c", source).tests
    assert (result.verdict, result.cpu_ms, left) == (verdict, counted_ms, [])


def test_a_run_killed_from_outside_is_tried_again(engine, tmp_path):
    killed, finished = [], threading.Event()

    def kill_first_run():
        while not killed and not finished.wait(0.01):
            for process in psutil.Process().children(recursive=True):
                with contextlib.suppress(psutil.Error):
                    if process.cmdline()[-1:] == ["../program/solution.pyc"]:
                        process.kill()
                        killed.append(process)

    problem, source = one_test_problem(tmp_path), f"import time; time.sleep(1.5); {RIGHT}"
    engine.compile(Source.from_bytes("a.py", source.encode()))
    threading.Thread(target=kill_first_run).start()
    result = judge_text(engine, problem, "a.py", source)
    finished.set()
    assert (len(killed), result.verdict) == (1, Verdict.AC)
    assert judge_text(engine, problem, "a.py", "import os; os.kill(os.getpid(), 9)").verdict is Verdict.RTE


def test_an_array_that_no_machine_holds_is_mle(engine, tmp_path):
    source = "volatile char grid[1000001][1000001]; int main() { for (long i = 0; ; i++) grid[i][0] = 1; }"
    assert judge_text(engine, one_test_problem(tmp_path), "a.c", source).verdict is Verdict.MLE


def test_verify_finds_invalid_tests_and_solutions_with_the_wrong_verdict(engine, tmp_path):
    def python(text):
        return Source.from_bytes("a.py", text.encode())

    sound = dataclasses.replace(one_test_problem(tmp_path), solutions=(Solution(python(WRONG), Verdict.WA),))
    assert verify(engine, sound).sound
    assert not verify(
        engine, dataclasses.replace(sound, solutions=(Solution(python(RIGHT), Verdict.WA),))
    ).sound
    invalid = verify(engine, dataclasses.replace(sound, validators=(python("exit('line 7: too odd')"),)))
    assert (invalid.sound, list(map(str, invalid.test_faults))) == (False, ["1, line 7: too odd"])
