import json

import pytest

from judge.errors import InputError
from judge.problem import Communication, OutputOnly, TwoSteps
from judge.verification import verify
from tests.judge.packages.cms.tasks import (
    ADD,
    FIFO_STUB,
    FUNCTION,
    GENERATOR,
    GRADER,
    HALF_CHECKER,
    REPORTING_MANAGER,
    RULING_MANAGER,
    STUB,
    WORDING,
    layout,
    notes,
    scored,
)

SMALL = "def add(a, b):\n    return a + b if a < 10 else -1\n"
DATA = """
@subtask samples
copy ../public/examples/01.in
@testset tiny
# a comment
gen 3 "4"
@subtask small
@include tiny
manual own.txt
@subtask full
@include small samples
gen 50 60
"""
TWO_STEPS = """
import sums, sys
if sys.argv[1] == "0":
    print(input(), file=open(sys.argv[2], "w"), flush=True)
else:
    print(sums.add(*map(int, open(sys.argv[2]).read().split())))
"""


def setting(**values):
    usual = {"name": "sums", "title": "Sums", "type": "Batch", "time_limit": 1.5, "memory_limit": 128}
    return {"problem.json": json.dumps(usual | values)}


def subtasks(small=(), **values):
    listed = {
        "full": {"index": 2, "score": 70},
        "small": {"index": 1, "score": 30, "validators": small},
        "samples": {"index": 0, "score": 0},
    }
    return {"subtasks.json": json.dumps({"subtasks": listed} | values)}


SOURCE = {
    **setting(),
    **subtasks(),
    "solutions.json": '{"model.py": {"verdict": "model_solution"}}',
    "solution/model.py": FUNCTION,
    "gen/data": DATA,
    "gen/gen.py": GENERATOR,
    "gen/wording.py": WORDING,
    "gen/manual/own.txt": "5 6\n",
    "grader/py/grader.py": STUB,
    "checker/checker.py": HALF_CHECKER,
    "public/examples/01.in": "1 2\n",
    "public/examples/01.out": "3\n",
    "statement/index.md": "# Sums\n\nAdd them. ![](plus.svg)\n",
    "statement/plus.svg": "<svg/>",
}
WITH_SECRET = {
    "grader/py/grader.py": GRADER,
    "gen/input.header": "key\n",
    "public/files": "grader py/grader.py",
}
LAYOUT = {
    "samples": (0, ["0-01"]),
    "small": (30, ["tiny-01", "1-01"]),
    "full": (70, ["full/tiny-01", "full/1-01", "full/0-01", "2-01"]),
}


def test_generates_the_tests_and_checks_the_labels(engine, load_files):
    labels = {
        "model.py": {"verdict": "model_solution"},
        "small.py": {"verdict": "incorrect", "except": {"small": "correct"}},
        "boast.py": {"verdict": "incorrect", "except": {"full": "correct"}},
    }
    files = {"solutions.json": json.dumps(labels), "solution/small.py": SMALL, "solution/boast.py": SMALL}
    problem = load_files(SOURCE, files)
    assert (layout(problem), problem.time_limit, problem.memory_limit) == (LAYOUT, 1.5, 128)
    assert [test.answer.read_text() for test in problem.groups[2].tests] == ["7\n", "11\n", "3\n", "110\n"]
    assert [group.samples for group in problem.groups] == [True, False, False]
    assert (problem.statements, list(problem.pictures)) == ({"en": "Add them. ![](plus.svg)\n"}, ["plus.svg"])
    assert [trial.failed for trial in verify(engine, problem).trials] == [False, False, True]


def test_the_graders_secret_reaches_no_contestant(load_files):
    listed = "# public\ngrader py/GRADER_NAME_PLACE_HOLDER.py\npublic py/PROBLEM_NAME_PLACE_HOLDER.py\n"
    files = {"public/files": listed + "public examples/01.in\n", "public/py/sums.py": SMALL}
    problem = load_files(SOURCE, WITH_SECRET, files)
    public = {name: path.read_text() for name, path in problem.attachments.items()}
    assert public == {"py/grader.py": STUB, "py/sums.py": SMALL, "examples/01.in": "1 2\n"}
    assert problem.function_graders["python"].public == {"grader.py": STUB}
    assert next(problem.tests()).input.read_text() == "key\n1 2\n"
    assert not problem.groups[0].samples


def test_a_grader_with_misspelt_marks_is_not_given_out(load_files):
    problem = load_files(
        SOURCE, WITH_SECRET, {"grader/py/grader.py": GRADER.replace(" SECRET", " OF SECRET")}
    )
    assert (problem.attachments, problem.function_graders["python"].public) == ({}, {})
    assert "is not given to contestants" in notes(problem)


def test_a_program_may_print_gen_data(load_files):
    assert layout(load_files(SOURCE, {"gen/data": None, "gen/data.py": f"print({DATA!r})"})) == LAYOUT


def test_a_generator_finds_the_files_that_it_names(load_files):
    files = {
        "gen/data": "@subtask small\ngen manual/own.txt\n@subtask full\n@include small",
        "gen/gen.py": "import sys\nprint(open('first.txt').read(), open(sys.argv[1]).read()[0])",
        "gen/first.txt": "9",
    }
    assert next(load_files(SOURCE, files).tests()).input.read_text() == "9 5\n"


def test_tests_that_are_there_are_not_generated_again(load_files):
    files = {
        "tests/mapping": "small a\nfull a\n",
        "tests/a.in": "8 9\n",
        "tests/a.out": "17\n",
        "gen/gen.py": "1/0",
    }
    assert layout(load_files(SOURCE, files)) == {"small": (30, ["a"]), "full": (70, ["full/a"])}


def test_validators_get_their_subtasks_name(engine, load_files):
    validator = "import sys\nassert sys.argv[1] == 'full' or input() != '5 6'\n"
    files = {"validator/size.py": validator} | subtasks(subtask_sensitive_validators=["size.py {subtask}"])
    [fault] = verify(engine, load_files(SOURCE, files)).test_faults
    assert str(fault).startswith("1-01")


def test_a_subtasks_own_validator_sees_only_its_tests(engine, load_files):
    files = {"validator/tiny.py": "assert input() == '3 4'\n"} | subtasks(small=["tiny.py"])
    [fault] = verify(engine, load_files(SOURCE, files)).test_faults
    assert str(fault).startswith("1-01")


@pytest.mark.parametrize(
    ("stub", "manager", "fifos", "checked"),
    [(STUB, REPORTING_MANAGER, False, True), (FIFO_STUB, RULING_MANAGER, True, False)],
)
def test_a_checker_has_the_last_word_only_on_a_managers_report(
    engine, load_files, stub, manager, fifos, checked
):
    files = {"grader/py/stub.py": stub, "grader/manager.py": manager}
    problem = load_files(SOURCE, files, setting(type="Communication", grader_name="stub"))
    assert (problem.kind, bool(problem.checker_programs)) == (
        Communication(fifos=fifos),
        checked,
    )
    assert scored(engine, problem, SMALL) == 30


def test_two_steps(engine, load_files):
    problem = load_files(SOURCE, {"grader/py/grader.py": TWO_STEPS}, setting(type="TwoSteps"))
    assert (problem.kind, scored(engine, problem, SMALL)) == (TwoSteps(), 30)


def test_output_only_tests_are_numbered_through(load_files):
    problem = load_files(SOURCE, {"solution/model.py": ADD}, setting(type="OutputOnly"))
    assert (problem.kind, problem.function_graders) == (OutputOnly(), {})
    assert {test.name: test.answer.read_text() for test in problem.groups[1].tests} == {
        "02": "7\n",
        "03": "11\n",
    }


def test_a_language_can_be_turned_off(load_files):
    problem = load_files(SOURCE, {"grader/java/grader.java": ""}, setting(java_enabled=False))
    assert "java" not in {*problem.languages, *problem.function_graders}


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"gen/data": "gen 1 2"}, "gen/data, line 1: this line is not understood"),
        ({"gen/data": "@subtask full\n@include none"}, "line 2: “none” is not defined"),
        ({"gen/data": "@subtask full\nother 1"}, "line 2: The package has no file gen/other.cpp"),
        ({"gen/data": "@subtask full\ncopy ../../../etc/hostname"}, "has no file"),
        ({"gen/data": "@subtask more\ngen 1 2"}, "lacks the key “subtasks.more”"),
        ({"gen/data": "@subtask full\ngen 1 2"}, "small has points, but no tests"),
        ({"solutions.json": None}, "no reference solution"),
        (setting(has_checker=True) | {"checker/checker.py": None}, "no file checker/checker.cpp"),
        (setting(has_grader=True) | {"grader/py/grader.py": None}, "no file grader/cpp/grader.cpp"),
        ({"public/files": "public ../solution/model.py"}, "line 1: this line is not understood"),
        (WITH_SECRET | {"grader/py/grader.py": "# BEGIN SECRET\n"}, "must be followed by one END SECRET"),
        (setting(has_manager=True), "“has_manager: true” is not supported"),
        (setting(has_cheker=False), "Did you mean “has_checker”"),
    ],
)
def test_stops_and_names_the_cause(load_files, changes, said):
    with pytest.raises(InputError) as refusal:
        load_files(SOURCE, changes)
    assert said in str(refusal.value)
