"""Packages with little more than their format needs, and with files in unusual places."""

import json

import pytest

from judge.problem import OutputOnly
from tests.judge.packages.written import doubling, load_written, notes, refusal
from tests.judge.problems import judge_text

RIGHT = "print(2 * int(input()))"
ECHO = "import sys\nprint(sys.argv[1])"
ITALIAN = {"task.yaml": "name: twice\ninfile: ''\noutfile: ''\n"}
STORED = {"input/input0.txt": "1\n", "output/output0.txt": "2\n"}
GENERATED = {"gen/GEN": "1\n2\n", "gen/gen.py": ECHO}
TPS = {
    "problem.json": '{"name": "twice", "type": "Batch"}',
    "subtasks.json": '{"subtasks": {"all": {"index": 0, "score": 100}}}',
    "gen/data": "@subtask all\ngen 1\ngen 2\n",
    "gen/gen.py": ECHO,
    "solutions.json": '{"a.py": {"verdict": "model_solution"}}',
    "solution/a.py": RIGHT,
}
PETLJA = {
    "twice-st.md": "Удвостручити.",
    "twice.py": RIGHT,
    "twice-tgen.py": "test_count = 2\ndef gen_test(number, test): print(number, file=test)\n",
}


@pytest.mark.parametrize(
    "files",
    [
        ITALIAN | GENERATED | {"sol/twice.py": RIGHT},
        {"task.yml": ITALIAN["task.yaml"], "sol/sol.py": RIGHT} | GENERATED,
        TPS,
        PETLJA,
        {"init.yml": "points: 50", **doubling(2)},
    ],
    ids=["cms", "task.yml", "tps", "petlja", "dmoj"],
)
def test_a_bare_package_is_judged_and_its_missing_limits_are_noted(engine, tmp_path, files):
    problem = load_written(engine, tmp_path, files)
    assert [test.answer.read_text() for test in problem.tests()] == ["2\n", "4\n"]
    assert judge_text(engine, problem, "a.py", RIGHT).score == 100
    assert "gives no time limit" in notes(problem)


@pytest.mark.parametrize(
    "files",
    [
        {"task.yaml": "output_only: true\ntime_limit: 0\nmemory_limit: -1\n", **STORED},
        {"problem.json": json.dumps({"task_type": "OutputOnly", "time_limit": 0}), **doubling(1, "tests/{}")},
        {"testdata/config.yaml": "type: submit_answer\ntime: 0s", **doubling(2, "testdata/{}")},
    ],
    ids=["cms", "tps", "hydro"],
)
def test_the_limits_of_an_output_only_task_are_not_read(engine, tmp_path, files):
    assert load_written(engine, tmp_path, files).kind == OutputOnly()


@pytest.mark.parametrize(
    ("files", "misplaced"),
    [
        (ITALIAN | STORED, "checker.cpp"),
        (ITALIAN | STORED, "grader/grader.cpp"),
        ({"init.yml": "points: 100", **doubling(1)}, "checker.py"),
        ({"problem.yaml": "title: Twice", **doubling(1, "testdata/{}")}, "testdata/spj.cc"),
    ],
)
def test_a_checker_or_grader_that_would_be_passed_over_stops_the_import(engine, tmp_path, files, misplaced):
    assert f"{misplaced} would not be used" in refusal(engine, tmp_path, files | {misplaced: "// unused"})


@pytest.mark.parametrize("tests", ["{}", "tests/{}"])
def test_the_limits_in_a_statements_header_hold_wherever_the_tests_are(engine, tmp_path, tests):
    statement = {"statement.md": "---\ntimelimit: 3\nmemlimit: 32\n---\nTwice."}
    problem = load_written(engine, tmp_path, statement | doubling(2, tests))
    assert (problem.time_limit, problem.memory_limit, len(list(problem.tests()))) == (3, 32, 2)


def test_a_stub_needs_no_grader_name(engine, tmp_path):
    stub = {"grader/py/stub.py": "import twice\nprint(twice.of(int(input())))"}
    problem = load_written(engine, tmp_path, TPS | stub | {"solution/a.py": "def of(n): return 2 * n"})
    assert judge_text(engine, problem, "a.py", "def of(n): return n + n").score == 100


def test_samples_alone_do_not_stand_in_for_misplaced_secret_tests(engine, tmp_path):
    files = {"data/sample/1.in": "1", "data/sample/1.ans": "2", **doubling(2, "data/tests/{}")}
    assert "data/tests/2.in. Move" in refusal(engine, tmp_path, files)
