import contextlib
import os
import threading
from fractions import Fraction

import pytest

from judge.engine import Engine
from judge.grading import grade, spreading
from judge.languages import Source
from judge.problem import Group, Problem
from judge.sandbox import SandboxError, cores
from tests.judge.problems import make_test

# Slow enough to be helped, and wrong on multiples of 5.
SLOW = Source.from_bytes(
    "a.c",
    b'#include <stdio.h>\n#include <time.h>\nint main(void) { int n; scanf("%d", &n);'
    b'while (clock() < CLOCKS_PER_SEC / 20); printf("%d", n % 5 ? n : -1); }',
)


@pytest.fixture
def problem(tmp_path):
    def group(name, numbers, **fields):
        return Group(
            name,
            Fraction(25),
            tuple(make_test(tmp_path, f"{name}{n}", f"{n}", f"{n}") for n in numbers),
            **fields,
        )

    groups = (
        group("a", (1, 2, 3, 4)),
        group("b", (6, 5, 7, 8)),
        group("c", (9, 11), requires=("b",)),
        group("d", (12, 10, 13, 14, 16), scoring="each"),
    )
    return Problem("p", {}, groups)


@pytest.fixture
def threads(monkeypatch):
    """Those that ran a test. Other tests keep the machine busy, so a helper is given a core regardless."""
    seen, run_test = set(), spreading.run_test
    monkeypatch.setattr(cores, "count", lambda: 2)
    monkeypatch.setattr(cores, "staying", lambda _among: contextlib.nullcontext(0))
    monkeypatch.setattr(
        spreading, "run_test", lambda *given: seen.add(threading.get_ident()) or run_test(*given)
    )
    return seen


def judged(engine, problem, **options):
    told = []
    result = grade(engine, problem, SLOW, told.append, **options)
    assert tuple(told) == result.tests
    return result.verdict, result.score, [(test.name, test.verdict) for test in result.tests]


def test_tests_on_other_cores_give_the_same_result_in_the_same_order(engine, problem, threads):
    alone = judged(engine, problem)
    assert (alone[:2], len(threads)) == (("WA", 45), 1)
    assert judged(engine, problem, on_idle_cores=True) == alone
    assert len(threads) == 2


def test_a_test_whose_helper_fails_is_run_again(engine, problem, threads, monkeypatch):
    run, failed = Engine.run, []

    def failing_elsewhere(self, *given, **named):
        if self is not engine:
            failed.append(self)
            raise SandboxError("the launcher ended unexpectedly")
        return run(self, *given, **named)

    monkeypatch.setattr(Engine, "run", failing_elsewhere)
    assert (judged(engine, problem, on_idle_cores=True)[:2], len(failed)) == (("WA", 45), 1)


def test_a_core_on_which_something_runs_is_not_idle():
    stop = threading.Event()
    with cores.claim() as claimed:
        core = max(claimed, min(os.sched_getaffinity(0)))

        def spin():
            os.sched_setaffinity(0, {core})
            while not stop.is_set():
                continue

        (spinner := threading.Thread(target=spin)).start()
        try:
            assert core not in cores.idle()
        finally:
            stop.set()
            spinner.join()
