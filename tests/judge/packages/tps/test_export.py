import json

import pytest

from judge.errors import InputError
from judge.problem import Batch, Communication, OutputOnly
from judge.verdicts import Verdict
from judge.verification import verify
from tests.archives import zipped
from tests.judge.packages.cms.tasks import (
    ADD,
    ADD_SMALL,
    EXPORT,
    EXPORTED,
    FIFO_STUB,
    FUNCTION,
    HALF_CHECKER,
    RULING_MANAGER,
    STUB,
    layout,
    notes,
    scored,
)

MANAGED = {"graders/manager.py": RULING_MANAGER, "graders/stub.py": STUB}
NUMBERED_STUB = "import sys\nrole = sys.argv[1]\n"


def setting(**values):
    return {"problem.json": json.dumps(EXPORTED | values, indent="\t")}


def test_reads_limits_shared_tests_and_labels(engine, load_files):
    solutions = {"solutions/model_solution/a.py": ADD, "solutions/incorrect/b.py": ADD_SMALL}
    problem = load_files(EXPORT, solutions, {"solutions/odd/c.py": ADD, "tests/5.in": "", "tests/5.out": ""})
    assert (problem.title, problem.time_limit, problem.memory_limit) == ({"en": "Sums"}, 1.5, 128)
    assert layout(problem) == {
        "samples": (0, ["1"]),
        "small": (30, ["small/1", "2"]),
        "full": (70, ["full/2", "3", "4"]),
    }
    assert ([group.samples for group in problem.groups], list(problem.pdf_statements)) == (
        [True, False, False],
        ["en"],
    )
    assert "its tag is “odd”" in notes(problem)
    assert "left out: 5" in notes(problem)
    verification = verify(engine, problem)
    assert [(trial.grade.verdict, trial.grade.score) for trial in verification.trials] == [
        (Verdict.WA, 30),
        (Verdict.AC, 100),
    ]
    assert verification.sound


@pytest.mark.parametrize(("example", "shown"), [("1 2", True), ("another", False)])
def test_the_attachment_gives_the_template_and_tells_which_samples_are_public(load_files, example, shown):
    public = zipped({"py/sums.py": FUNCTION, "py/grader.py": "# sample\n", "01.in": example, "01.out": "3"})
    problem = load_files(EXPORT, {"graders/grader.py": STUB, "attachments/sums.zip": public})
    assert (problem.templates["python"], list(problem.attachments)) == (FUNCTION, ["sums.zip"])
    assert problem.function_graders["python"].public == {"grader.py": "# sample\n"}
    assert problem.groups[0].samples == shown


def test_a_submission_is_not_built_with_the_managers_headers(load_files):
    names = ("stub.cpp", "sums.h", "strategy.h", "testlib.h")
    files = {f"graders/{name}": "" for name in names} | {"graders/manager.cpp": '#include "strategy.h"\n'}
    problem = load_files(EXPORT, files, setting(task_type="Communication"))
    assert sorted(problem.function_graders["cpp"].files) == ["stub.cpp", "sums.h"]


@pytest.mark.parametrize(
    ("task_type", "parameters", "files", "kind"),
    [
        ("communication", "{}", MANAGED, Communication()),
        ("Communication", "", MANAGED | {"graders/stub.py": FIFO_STUB}, Communication(fifos=True)),
        (
            "Communication",
            '{"task_type_parameters_Communication_num_processes": 3}',
            MANAGED | {"graders/stub.py": NUMBERED_STUB + "# sys.argv[2]\n"},
            Communication(processes=3, always_numbered=True),
        ),
        (
            "Communication",
            [1],
            MANAGED | {"graders/stub.py": FIFO_STUB + "sys.argv[3]"},
            Communication(fifos=True, always_numbered=True),
        ),
        ("Communication", [2, "stub", "fifo_io"], MANAGED, Communication(processes=2, fifos=True)),
        ("OutputOnly", ["diff"], {}, OutputOnly()),
        (
            "BatchAndOutput",
            None,
            {"subtasks/01-small.json": '{"score": 30, "testcases": ["2"], "output_only": true}'},
            Batch(takes_outputs=True, outputs_only=("2", "full/2")),
        ),
    ],
)
def test_task_types(load_files, task_type, parameters, files, kind):
    assert load_files(EXPORT, files, setting(task_type=task_type, task_type_params=parameters)).kind == kind


def test_parameters_as_a_list_name_files_and_may_turn_the_checker_off(load_files):
    parameters = ["alone", ["in.txt", "out.txt"], "diff"]
    problem = load_files(EXPORT, {"checker/checker.py": HALF_CHECKER}, setting(task_type_params=parameters))
    assert (problem.input_file, problem.output_file, problem.checker_programs) == ("in.txt", "out.txt", ())
    assert "checker/checker.py is not used" in notes(problem)


def test_without_problem_json_the_files_tell_the_kind(engine, load_files):
    outcomes = {name: "1\n" for name in EXPORT if name.endswith(".out")}
    problem = load_files(
        EXPORT, MANAGED, outcomes, {"problem.json": None, "checker/checker.py": HALF_CHECKER}
    )
    assert "taken to be Communication, with 2 s and 2048 MiB" in notes(problem)
    assert "checker/checker.py is not used: the manager gives the outcome" in notes(problem)
    assert scored(engine, problem, FUNCTION) == 100


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"problem.json": '{\n"code": }'}, "line 2: this is not valid JSON"),
        ({"problem.json": "[" * 100_000}, "nested too deeply"),
        ({"problem.json": "{}"}, "lacks the key “task_type”"),
        (setting(task_type="Notice"), "one of: Batch"),
        (setting(memory_limit=256), "“memory_limit” must be a number"),
        (setting(task_type_params='{"task_type_parameters_Batch_extra_time": 1}'), "could change verdicts"),
        (setting(task_type_params=["grader", ["", ""], "diff"]), "no file graders/grader.cpp"),
        (setting(task_type_params=["alone", ["", ""], "comparator"]), "no file checker/checker.cpp"),
        (setting(task_type="Communication"), "no file graders/manager.cpp"),
        (
            setting(task_type="Communication") | MANAGED | {"graders/stub.py": NUMBERED_STUB},
            "how many there are",
        ),
        ({"checker/checker": b"\x7fELF\0"}, "never run"),
        ({"tests/3.in": None}, "The subtask full lacks these tests: 3"),
        ({"subtasks/02-full.json": '{"testcases": ["3"]}'}, "lacks the key “score”"),
    ],
)
def test_stops_and_names_the_cause(load_files, changes, said):
    with pytest.raises(InputError) as refusal:
        load_files(EXPORT, changes)
    assert said in str(refusal.value)
