import pytest

from judge.errors import InputError
from judge.grading import grade
from judge.grading.single_output import check_files
from judge.packages.members import Member
from tests.judge.packages.kattis.sums import ADDER, CUSTOM, EQUAL, MODERN, validator, wrong_on
from tests.judge.problems import judge_text

IN_C = {
    "check.c": '#include <stdio.h>\n#include "codes.h"\nint number(FILE *);\nint main(int n, char **v) {\n'
    ' return number(stdin) == number(fopen(v[2], "r")) ? RIGHT : 43; }',
    "solution.c": '#include <stdio.h>\nint number(FILE *f) { int x = -1; fscanf(f, "%d", &x); return x; }',
    "codes.h": "#ifndef RIGHT\n#define RIGHT 42\n#endif",
    "check.o": b"\x7fELF\0",
}
FORKING_DRIVER = """
import glob, os, runpy
[submission] = glob.glob(os.path.dirname(os.path.dirname(__file__)) + "/*.py")
if os.fork() == 0:
    runpy.run_path(submission)
else:
    os.wait()
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    "files",
    [
        IN_C,
        IN_C | {"codes.h": "", "build": "#!/bin/sh\nset -e\ngcc -O2 -DRIGHT=42 -o run *.c\n"},
        IN_C | {"build": "cc check.c solution.c -o c", "run": 'exec "$(dirname "$0")"/c "$@"'},
        {"__init__.py": "", "__main__.py": "import equal", "equal.py": EQUAL},
        {"a.py": EQUAL, "b.py": "", "run": '#!/bin/sh\npython3 $(dirname $0)/a.py "$@"'},
        {"a.txt": EQUAL, "build": "cp a.txt b.py", "run": 'test -d "$3" && python3 "${0%/*}/b.py" "$@"'},
    ],
)
def test_a_validator_may_be_a_folder(engine, load, files):
    problem = load(
        {"problem.yaml": MODERN}, {f"output_validator/{name}": text for name, text in files.items()}
    )
    assert [judge_text(engine, problem, "a.py", text).verdict for text in (ADDER, wrong_on(3))] == [
        "AC",
        "WA",
    ]


def test_every_validator_must_accept_and_only_staff_read_its_message(engine, load):
    second = validator("feedback('judgemessage.txt', sys.argv[4])\nsys.exit(43)")
    problem = load(
        CUSTOM,
        {"output_validators/z.py": second, "problem.yaml": "validation: custom\nvalidator_flags: secret"},
    )
    first = judge_text(engine, problem, "a.py", ADDER).tests[0]
    assert (first.verdict, "secret" in str(first.message), "secret" in str(first.hint)) == ("WA", True, False)


def test_input_validators_get_their_own_arguments(load):
    problem = load(
        {f"input_validators/{name}.py": "exit(42)" for name in "ab"},
        {"data/secret/test_group.yaml": "input_validator_args: {a: [--most, 9]}"},
    )
    assert [test.validator_arguments for test in problem.tests()] == [(), ("--most", "9"), ("--most", "9")]
    assert "b.py" in str(problem.notes[-1])


@pytest.mark.parametrize("given", ["2 2\n", "1 3\n"])
def test_a_single_output_is_checked_with_the_packages_flags(engine, load, tmp_path, given):
    changes = {
        "problem.yaml": "validator_flags: float_tolerance 0.1",
        "data/testdata.yaml": "input_validator_flags: 42",
        "input_validators/a.py": "import sys\nexit(int(sys.argv[1]))",
        "submissions/accepted/a.py": ADDER,
    }
    (tmp_path / "in").write_text(given)
    (tmp_path / "out").write_text("4.01")
    files = (Member.of_file(name, tmp_path / name) for name in ("in", "out"))
    assert check_files(engine, load(changes), *files).verdict == "AC"


def test_included_c_is_linked_in(engine, load):
    driver = '#include <stdio.h>\nint add(int, int);\nint main() { int a, b; scanf("%d %d", &a, &b);'
    problem = load({"include/c/driver.c": driver + ' printf("%d", add(a, b)); }'})
    assert judge_text(engine, problem, "a.c", "int add(int a, int b) { return a + b; }").verdict == "AC"


@pytest.mark.slow
@pytest.mark.parametrize("name", ["a.py", "main.py", "os.py", "my answer.py"])
def test_a_python_driver_may_fork_and_search_for_the_submission(engine, load, name):
    problem = load({"include/python3/own/main.py": FORKING_DRIVER})
    assert judge_text(engine, problem, name, ADDER).verdict == "AC"


@pytest.mark.slow
def test_a_python_driver_may_import_the_submission(engine, load):
    problem = load(
        {"include/python3/main.py": "import adding\nprint(adding.add(*map(int, input().split())))"}
    )
    assert judge_text(engine, problem, "adding.py", "def add(a, b): return a + b").verdict == "AC"
    assert judge_text(engine, problem, "adding.py", "def add(").verdict == "CE"


@pytest.mark.slow
def test_python_runs_under_pypy(engine, load):
    only_in_pypy = f"import __pypy__\n{ADDER}"
    assert judge_text(engine, load(), "a.py", only_in_pypy).verdict == "AC"


def test_a_language_that_the_package_rules_out_is_refused(engine, load):
    with pytest.raises(InputError, match="does not take Java"):
        judge_text(engine, load({"problem.yaml": MODERN + "languages: [python3]"}), "A.java", "class A {}")


@pytest.mark.slow
def test_a_java_driver_starts_a_submission_of_several_files(engine, load):
    driver = """class Main { public static void main(String[] a) {
        var in = new java.util.Scanner(System.in);
        System.out.println(Sum.of(in.nextInt(), in.nextInt())); }}"""
    problem = load(
        {
            "include/java/Main.java": driver,
            "submissions/accepted/a/Sum.java": "public class Sum extends B {}",
            "submissions/accepted/a/B.java": "class B { static int of(int a, int b) { return a + b; } }",
        }
    )
    assert grade(engine, problem, problem.solutions[0].source).verdict == "AC"


def test_stray_files_among_the_validators_are_named(load):
    strays = {"notes.template": "fill me in", "check": b"\x7fELF\0", "old/out.log": "1"}
    problem = load(CUSTOM, {f"output_validators/{name}": text for name, text in strays.items()})
    assert [source.name for source in problem.checker_programs] == ["output_validators/check.py"]
    assert sum("is not the source of a program" in str(note) for note in problem.notes) == len(strays)
