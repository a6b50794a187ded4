import pytest

from judge.grading import grade
from judge.problem import MultiPass, OutputOnly, Outputs
from tests.judge.packages.kattis.sums import ADDER, MODERN, SUMS, validator
from tests.judge.problems import judge_text

# The first pass adds, and the second must negate that sum.
TWO_PASSES = """
numbers = [int(word) for word in given.split()]
if {talks}:
    print(given, flush=True)
if input() != str(sum(numbers) if len(numbers) == 2 else -numbers[0]):
    sys.exit(43)
if len(numbers) == 2:
    feedback("nextpass.in", str(sum(numbers)))
sys.exit(42)
"""
BOTH = "numbers = list(map(int, input().split()))\nprint(sum(numbers) if numbers[1:] else -numbers[0])"


@pytest.mark.parametrize("talks", [False, True])
def test_multi_pass(engine, load, talks):
    problem = load(
        {name: None for name in SUMS if name.endswith(".ans")},
        {
            "problem.yaml": MODERN
            + f"type: multi-pass {'interactive' * talks}\nlimits: {{validation_passes: 3}}",
            "output_validator/passes.py": validator(TWO_PASSES.format(talks=talks)),
            "data/sample/1.interaction": "<1 2\n>3\n---\n<3\n>-3\n",
        },
    )
    assert (problem.kind, problem.groups[0].samples) == (MultiPass(passes=3), False)
    assert " >3\n ---\n <3" in problem.statements["en"]
    assert [judge_text(engine, problem, "a.py", text).verdict for text in (BOTH, ADDER)] == ["AC", "WA"]


def test_submit_answer_takes_outputs_and_runs_the_jurys_programs(engine, load):
    problem = load({"problem.yaml": MODERN + "type: submit-answer", "submissions/accepted/a.py": ADDER})
    outputs = Outputs({test.name: test.answer for test in problem.tests()})
    assert problem.kind == OutputOnly()
    assert [grade(engine, problem, each).score for each in (outputs, problem.solutions[0].source)] == [
        100,
        100,
    ]


def test_arguments_and_files_reach_the_submission(engine, load):
    problem = load(
        {
            "data/test_group.yaml": "args: [more/b.in]\ninput_validator_args: [-v]",
            "data/secret/a.yaml": "args: [two words]",
            "data/sample/1.files/more/b.in": "2",
            "data/secret/a.files/two words": "2",
            "data/secret/b.files/more/b.in": "4",
            "include/default/zero.bin": b"\0\xff",
            "input_validators/a.py": "exit(42)",
        }
    )
    text = "import sys\nb, zero = int(open(sys.argv[1]).read()), open('zero.bin', 'rb').read()[0]\n"
    text += "print(int(input()[0]) + b + zero)"
    assert judge_text(engine, problem, "a.py", text).verdict == "AC"
    assert next(problem.tests()).validator_arguments == ("-v", "more/b.in")
    assert list(problem.attachments) == ["samples/1.files/more/b.in"]


def test_attachments_and_templates(load):
    files = {"tool.py": "1", "templates/python3/a.py": "# here\r\n", "templates/default/a.cpp": "// here"}
    problem = load({f"attachments/{name}": text for name, text in files.items()})
    assert problem.templates == {"python": "# here\n", "pypy": "# here\n", "cpp": "// here"}
    assert (problem.attachments.keys(), problem.pictures) == (files.keys(), {})
