import pytest

from judge.languages import Source
from judge.problem import Protocol
from tests.judge.problems import judge_text, one_test_problem

ASKER = "import sys\nprint(21, flush=True)\nsys.exit(42 if sys.stdin.readline(99).strip() == '42' else 43)"
CHATTY = "import sys\nprint('x' * 10**6, flush=True)\nsys.stdin.readline(99)\nsys.exit(43)"
PATIENT = "import sys\nwhile sys.stdin.buffer.read(1 << 16): pass\nsys.exit(43)"
CLOSER = ASKER.replace("sys.exit", "import os\nos.close(1)\nsys.exit")
RIGHT, WRONG = "print(2 * int(input()), flush=True)\n", "print(0, flush=True)\n"
SPIN, FLOOD = "while True: pass", "while True: print('y' * 999)"


def verdict(engine, folder, interactor, solution, **settings):
    source = Source.from_bytes("talk.py", interactor.encode())
    problem = one_test_problem(
        folder, interactor=source, protocol=Protocol.KATTIS, time_limit=0.2, **settings
    )
    return judge_text(engine, problem, "a.py", solution).verdict


@pytest.mark.parametrize(
    ("interactor", "solution", "expected"),
    [
        (ASKER, RIGHT, "AC"),
        (ASKER, "pass", "WA"),
        (CLOSER, "import sys\nprint(2 * int(sys.stdin.read()))", "AC"),
        (ASKER, WRONG + SPIN, "WA"),
        (ASKER, WRONG + "input()\ninput()", "WA"),
        (ASKER, "input()\n" + WRONG + "1 / 0", "WA"),
        (ASKER, "1 / 0", "RTE"),
        (ASKER, RIGHT + "1 / 0", "RTE"),
        (ASKER, RIGHT + SPIN, "TLE"),
        (ASKER, "input()\ninput()", "TLE"),
        (ASKER, FLOOD, "WA"),
        (ASKER, RIGHT + FLOOD, "TLE"),
        (CHATTY, FLOOD, "TLE"),
        (PATIENT, FLOOD, "TLE"),
        ("1 / 0", RIGHT, "JE"),
    ],
)
def test_whoever_fails_first_decides(each_engine, tmp_path, interactor, solution, expected):
    assert verdict(each_engine, tmp_path, interactor, solution) == expected


def test_an_interactor_that_hangs_is_not_the_contestants_fault(engine, tmp_path):
    assert verdict(engine, tmp_path, "import time\ntime.sleep(999)", RIGHT, checker_seconds=0.3) == "JE"


def test_an_interactor_that_floods_a_program_that_has_ended_is_stopped(engine, tmp_path):
    flood = Source.from_bytes("talk.py", b"while True: print('21\\n' * 9999)")
    # Far longer than any test may take, so only the flood itself can have stopped it.
    problem = one_test_problem(tmp_path, interactor=flood, protocol=Protocol.KATTIS, checker_seconds=3600)
    result = judge_text(engine, problem, "a.py", RIGHT)
    assert (result.verdict, "went on after the solution" in str(result.tests[0].message)) == ("JE", True)
