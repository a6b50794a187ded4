import contextlib
import dataclasses
import subprocess
from fractions import Fraction

import pytest

from judge.kinds.answering import write_answer
from judge.kinds.running import TestRunner as Runner
from judge.languages import Source
from judge.problem import Communication, Protocol, TwoSteps
from judge.sandbox import cores
from tests.judge.problems import judge_text, one_test_problem

# Gives each process the last one's answer, which must be twice what it got.
MANAGER = """
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>
int main(int argc, char **argv) {
    long number, got;
    scanf("%ld", &number);
    for (int i = 1; i < argc; i += 2) {
        FILE *to = fopen(argv[i + 1], "w"), *from = fopen(argv[i], "r");
        BEFORE;
        fprintf(to, "%ld\\n", number), fflush(to);
        if (fscanf(from, "%ld", &got) != 1 || got != 2 * number) return puts("0"), fputs("no", stderr), 0;
        number = got;
    }
    AFTER;
    puts("1");
}
"""
RIGHT = 'scanf("%ld", &n); printf("%ld\\n", 2 * n); fflush(stdout);'
WRONG = 'puts("7"); fflush(stdout);'
CRASH = "abort();"
SPIN = "for (;;) continue;"


def program(body):
    headers = "".join(f"#include <{name}.h>\n" for name in ("stdio", "stdlib", "time", "unistd"))
    return f"{headers}int main(int argc, char **argv) {{ long n; {body} return 0; }}"


def communication(folder, processes=2, before="", after="", fifos=False, **settings):
    text = MANAGER.replace("BEFORE", before).replace("AFTER", after)
    usual = {"interactor": Source.from_bytes("manager.c", text.encode()), "time_limit": 0.2}
    kind = Communication(processes=processes, fifos=fifos)
    return one_test_problem(folder, "21\n", "", kind=kind, protocol=Protocol.CMS, **usual | settings)


@pytest.mark.parametrize(
    ("solution", "expected"),
    [
        pytest.param(RIGHT, "AC", id="right"),
        pytest.param("", "WA", id="ends at once"),
        pytest.param(CRASH, "RTE", id="crashes at once"),
        pytest.param(f"if (atoi(argv[1])) {CRASH} {RIGHT}", "RTE", id="the second crashes"),
        pytest.param(RIGHT + CRASH, "RTE", id="crashes after the answer"),
        pytest.param(WRONG + SPIN, "WA", id="spins after a wrong answer"),
        pytest.param(
            WRONG + "while (getchar() != EOF) continue;" + CRASH, "WA", id="crashes when hung up on"
        ),
        pytest.param(RIGHT + SPIN, "TLE", id="spins after the answer"),
        pytest.param('scanf("%ld %ld", &n, &n);', "TLE", id="deadlock"),
        pytest.param('for (;;) puts("7");', "WA", id="floods"),
        pytest.param("for (;;) putchar(' ');", "TLE", id="floods with spaces"),
    ],
)
def test_a_process_at_fault_is_blamed(each_engine, tmp_path, solution, expected):
    assert judge_text(each_engine, communication(tmp_path), "a.c", program(solution)).verdict == expected


@pytest.mark.parametrize(
    "fault",
    [
        pytest.param({"before": CRASH}, id="crashes"),
        pytest.param({"after": CRASH}, id="crashes at the end"),
        pytest.param({"after": "return 0"}, id="says nothing"),
        pytest.param({"before": "sleep(999)"}, id="hangs"),
        pytest.param({"before": 'for (;;) fputs("21\\n", to)'}, id="floods"),
    ],
)
def test_a_manager_at_fault_is_blamed_though_the_program_then_fails(engine, tmp_path, fault):
    problem = communication(tmp_path, checker_seconds=0.3, **fault)
    strict = 'if (scanf("%ld", &n) != 1) abort(); printf("%ld\\n", 2 * n);'
    result = judge_text(engine, problem, "a.c", program(strict))
    assert (result.verdict, "manager.c failed" in str(result.tests[0].message)) == ("JE", True)


@pytest.mark.slow
def test_a_manager_that_a_busy_machine_holds_up_causes_no_timeout(engine, tmp_path):
    problem = communication(
        tmp_path, 1, before="while (clock() < CLOCKS_PER_SEC / 4) continue", time_limit=0.05
    )
    runner = Runner(
        engine, problem, engine.compile(Source.from_bytes("a.c", program(RIGHT).encode())).program
    )
    with cores.staying(), contextlib.ExitStack() as crowd:
        for _ in range(6):
            spinner = ["sh", "-c", "ulimit -t 5; while :; do :; done"]
            crowd.callback(crowd.enter_context(subprocess.Popen(spinner, start_new_session=True)).kill)
        attempt = runner.attempt(next(problem.tests()))
    with attempt.run:
        assert attempt.checked.verdict == "AC"


def test_the_times_of_the_processes_are_added(engine, tmp_path):
    slow = program("while (clock() < CLOCKS_PER_SEC * 0.13) continue;" + RIGHT)
    verdicts = [judge_text(engine, communication(tmp_path, count), "a.c", slow).verdict for count in (1, 2)]
    assert verdicts == ["AC", "TLE"]


@pytest.mark.parametrize(
    ("name", "solution"),
    [
        (
            "a.py",
            "from sys import *\ni, o = open(argv[1]), open(argv[2], 'w')\nprint(2 * int(next(i)), file=o)",
        ),
        ("a.c", program('freopen(argv[1], "r", stdin); freopen(argv[2], "w", stdout);' + RIGHT)),
    ],
)
def test_processes_may_be_given_the_paths_of_their_fifos(each_engine, tmp_path, name, solution):
    problem = communication(tmp_path, 3, fifos=True, time_limit=1)
    assert judge_text(each_engine, problem, name, solution).verdict == "AC"


def test_fifos_may_be_used_in_the_other_direction_and_closed_early(each_engine, tmp_path):
    manager = (
        "import sys\nwith open(sys.argv[1], 'w') as to: to.write(input())\n"
        "print(0.25 if open(sys.argv[2]).read() == '2121' else 0)"
    )
    solution = "import sys\ntext = open(sys.argv[2]).read()\nopen(sys.argv[1], 'w').write(2 * text)"
    interactor = Source.from_bytes("manager.py", manager.encode())
    problem = communication(tmp_path, 1, fifos=True, interactor=interactor, time_limit=1)
    result = judge_text(each_engine, problem, "a.py", solution)
    assert (result.verdict, result.partial, result.score) == ("AC", True, 25)
    assert result.tests[0].share == Fraction(1, 4)


def test_a_program_that_never_opens_its_fifos_leaves_no_manager_waiting(each_engine, tmp_path):
    assert judge_text(each_engine, communication(tmp_path, fifos=True), "a.c", program("")).verdict == "WA"


# The first process leaves a file wherever it can, and tells the second where. The second gives 1 if it can
# read one of them, or the manager's input.
SMUGGLER = """
import glob, os, sys
if sys.argv[1] == "0":
    places = []
    for folder in (os.getcwd(), "/tmp", "/dev/shm", os.path.abspath("../program"), os.path.abspath("..")):
        try:
            with open(f"{folder}/smuggled", "x") as file: file.write("x")
            places.append(file.name)
        except OSError: pass
    print(len(places), *places, f"/proc/{os.getpid()}/cwd/smuggled", flush=True)
    sys.stdin.read()
else:
    def readable(path):
        try: return bool(open(path).read(1))
        except OSError: return False
    places = [*input().split(), "smuggled", "input.txt", *glob.glob("/tmp/*/*/smuggled")]
    print(int(any(map(readable, places))))
"""
COURIER = """
import sys
first_to, first = open(sys.argv[2], "w"), open(sys.argv[1])
count, places = first.readline().split(" ", 1)
with open(sys.argv[4], "w") as second_to:
    second = open(sys.argv[3])
    second_to.write(places)
print(1)
print("written", count, "found", second.readline(), file=sys.stderr)
"""


def test_processes_share_no_file(each_engine, tmp_path):
    problem = communication(tmp_path, interactor=Source.from_bytes("m.py", COURIER.encode()), time_limit=2)
    result = judge_text(each_engine, problem, "a.py", SMUGGLER)
    assert str(result.tests[0].message) == "The checker says: written 1 found 0"


def test_a_checker_has_the_last_word_on_what_the_manager_prints(engine, tmp_path):
    checker = "import sys\nprint(0.5 * (open(sys.argv[2]).read() == open(sys.argv[3]).read()))"
    problem = communication(
        tmp_path,
        after='printf("%ld ", number)',
        checker_programs=(Source.from_bytes("check.py", checker.encode()),),
        reference=Source.from_bytes("right.c", program(RIGHT).encode()),
    )
    test = next(problem.tests())
    write_answer(engine, problem, test)
    assert test.answer.read_text() == "84 1\n"
    assert [judge_text(engine, problem, "a.c", program(each)).score for each in (RIGHT, WRONG)] == [50, 0]


STEPS = """
import os, sys
if sys.argv[1] == "0":
    open("smuggled", "w").close()
    open(sys.argv[2], "w").write(input()[::-1])
else:
    print(open(sys.argv[2]).read(), repr(sys.stdin.read()), *os.listdir())
"""


def test_the_second_of_two_steps_gets_only_the_message(each_engine, tmp_path):
    problem = one_test_problem(tmp_path, "abc\n", "cba '' message\n", kind=TwoSteps())
    assert judge_text(each_engine, problem, "a.py", STEPS).verdict == "AC"
    assert judge_text(each_engine, problem, "a.py", STEPS + "assert sys.argv[1] == '1'").verdict == "RTE"
    problem = dataclasses.replace(problem, reference=Source.from_bytes("a.py", STEPS.encode()))
    test = dataclasses.replace(next(problem.tests()), answer=tmp_path / "made")
    write_answer(each_engine, problem, test)
    assert test.answer.read_text() == "cba '' message\n"
