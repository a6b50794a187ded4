import dataclasses
import io
import json
import subprocess
import sys
import zipfile
from fractions import Fraction

import pytest
import yaml

from app.cli.main import run
from judge.building.scripts import scripted
from judge.errors import InputError
from judge.languages import Source
from judge.packages.exporting import export
from judge.packages.exporting import package as packaging
from judge.problem import (
    Batch,
    Communication,
    FunctionGrader,
    Group,
    MultiPass,
    OutputOnly,
    Problem,
    Protocol,
    TwoSteps,
)
from judge.verification import verify
from tests.archives import zipped
from tests.judge.packages.polygon_packages import (
    CHECKER,
    COMPILED_CHECKER,
    COMPILED_GROUP_CHECKER,
    COMPILED_INTERACTOR,
    GROUP_CHECKER,
    GROUPED,
    INTERACTOR,
    RIGHT,
    SUBTASKS,
    group,
    loaded,
    package,
    printing,
    result,
)
from tests.judge.problems import judge_text, make_test, one_test_problem

PERCENT = {
    "tests": ['sample="true"', 'group="a"', 'points="60"'],
    "groups": group("a", "complete-group", 40),
    "judging": 'treat-points-from-checker-as-percent="true"',
}
KATTIS = {
    "problem.yaml": "type: scoring\n",
    ".timelimit": "2",
    "data/testdata.yaml": "grading: custom\nrange: 0 36\ngrader_flags: squared\n",
    "data/secret/testdata.yaml": "grading: default\ngrader_flags: always_accept\non_reject: continue\n"
    "accept_score: 3\nrange: 0 6\n",
    "graders/square.py": "import sys\nassert sys.argv[1] == 'squared'\nprint('AC', float(input()[3:]) ** 2)",
    "include/python3/doubling.py": "def twice(n): return 2 * n",
    **{f"data/secret/{n}.{end}": f"{n * by}\n" for n in (1, 2) for end, by in (("in", 1), ("ans", 2))},
}
MODERN = {
    "problem.yaml": "problem_format_version: 2025-09\nname: Double\ntype: scoring\nlimits: {time_limit: 2}\n",
    "data/secret/a/test_group.yaml": "max_score: 30\n",
    "data/secret/b/test_group.yaml": "max_score: 70\nscore_aggregation: sum\nrequire_pass: secret/a\n",
    **{
        f"data/secret/{'abbb'[n - 1]}/{n}.{end}": f"{n * by}\n"
        for n in (1, 2, 3, 4)
        for end, by in (("in", 1), ("ans", 2))
    },
}


def exported(problem):
    notes = export(problem, archive := io.BytesIO())
    return archive.getvalue(), " ".join(map(str, notes))


def files_of(archive):
    with zipfile.ZipFile(io.BytesIO(archive)) as opened:
        return {name.partition("/")[2]: opened.read(name).decode() for name in opened.namelist()}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("files", "mistakes"),
    [
        pytest.param(package(), [{1: 0}, {3: 0}], id="all or nothing"),
        pytest.param(package(**SUBTASKS), [{1: 0}, {3: 0}, {5: 0}], id="dependencies"),
        pytest.param(
            package(['points="40"', 'points="40"', ""], checker=("check.py", CHECKER)),
            [{1: "points 12.5", 3: "points 9"}, {1: 0}, {2: "fail"}],
            id="points",
        ),
        pytest.param(
            package(**PERCENT, checker=("c.c", COMPILED_CHECKER)), [{1: 3, 2: 5}, {3: "x"}], id="percent"
        ),
        pytest.param(package(interactor=("i.py", INTERACTOR)), [{2: 0}], id="interactive in Python"),
        pytest.param(
            package(
                **PERCENT, interactor=("i.cpp", COMPILED_INTERACTOR), checker=("c.cpp", COMPILED_CHECKER)
            ),
            [{2: 0}, {3: 7}, {3: "x"}],
            id="interactive in C++",
        ),
        pytest.param(
            package(**GROUPED, checker=("c.py", GROUP_CHECKER)), [{1: 0, 2: 0}], id="group in Python"
        ),
        pytest.param(
            package(**GROUPED, checker=("c.c", COMPILED_GROUP_CHECKER)), [{1: 0, 2: 0}], id="group in C"
        ),
        pytest.param(package(**SUBTASKS, checker=("check.py", CHECKER)), [{1: "points 0"}], id="no points"),
        pytest.param(KATTIS, [{2: 0}], id="grader"),
        pytest.param(MODERN, [{1: 0}, {3: 0}], id="2025-09"),
    ],
)
def test_importing_an_export_gives_the_same_results(engine, tmp_path, files, mistakes):
    problem = loaded(engine, tmp_path, files)
    again = loaded(engine, tmp_path, exported(problem)[0])
    assert (again.max_score, again.time_limit) == (problem.max_score, problem.time_limit)
    assert again.included == problem.included
    for text in [RIGHT, *map(printing, mistakes)]:
        assert result(engine, again, text) == result(engine, problem, text)


@pytest.mark.parametrize(
    ("checker", "arguments", "right", "wrong"),
    [
        ("lines", (), "1  2\n3", "1\n2\n3"),
        ("hydro", ("strict",), "1 2\n3", "1 2 \n3"),
        ("dmoj", ("floats", "precision=1"), "1.01 2\n3", "1.5 2\n3"),
        ("dmoj", ("sorted", "split_on=whitespace"), "3 2 1", "3 2 2"),
    ],
)
def test_the_comparisons_of_other_judges_keep_their_modes(engine, tmp_path, checker, arguments, right, wrong):
    test = dataclasses.replace(make_test(tmp_path, "1", "1\n", "1 2\n3\n"), checker_arguments=arguments)
    problem = Problem("p", {"en": "P"}, (Group("all", Fraction(100), (test,)),), checker=checker)
    again = loaded(engine, tmp_path, exported(problem)[0])
    verdicts = [judge_text(engine, again, "a.py", f"print({text!r})").verdict for text in (right, wrong)]
    assert verdicts == ["AC", "WA"]


PROGRAM = Source.from_bytes("a.py", b"print('points 1')")


@pytest.mark.parametrize(
    ("changes", "of_group", "of_test", "words"),
    [
        ({"kind": Communication(), "interactor": PROGRAM}, {}, {}, "communication"),
        ({"kind": TwoSteps()}, {}, {}, "two steps"),
        ({"kind": Batch(takes_outputs=True)}, {}, {}, "both programs and outputs"),
        ({"protocol": Protocol.CMS, "checker_programs": (PROGRAM,)}, {}, {}, "“cms”"),
        (
            {"function_graders": {"python": FunctionGrader("a.py", {"a.py": ""}, ("b.py",))}},
            {},
            {},
            "function",
        ),
        ({"checker_programs": (PROGRAM,)}, {"scoring": "product"}, {}, "multiplied"),
        ({}, {"threshold": Fraction(5)}, {}, "threshold"),
        ({}, {}, {"time_limit": 9}, "differ from test to test"),
    ],
)
def test_what_the_format_cannot_say_is_refused(tmp_path, changes, of_group, of_test, words):
    test = dataclasses.replace(make_test(tmp_path, "1", "", ""), **of_test)
    with pytest.raises(InputError, match=words):
        exported(Problem("p", {"en": "P"}, (Group("g", Fraction(100), (test,), **of_group),), **changes))


@pytest.mark.parametrize("kind", [MultiPass(passes=3), OutputOnly()])
def test_kinds_limits_and_files_come_back(engine, tmp_path, kind):
    plain = make_test(tmp_path, "1", "5\n", "")
    test = dataclasses.replace(plain, arguments=("a b",), files=(("d/x", plain.input),))
    scripts = scripted("check", {"run": b"exit 42\n", "table": b"\0\xff"})
    kept = {"kind": kind, "checker_seconds": 7, "compile_seconds": 9, "templates": {"cpp": "// here"}}
    problem = Problem(
        "p",
        {"en": "P"},
        (Group("g", Fraction(100), (test,)),),
        checker_programs=(scripts,),
        protocol=Protocol.KATTIS,
        attachments={"tool.py": plain.input},
        **kept,
    )
    again = loaded(engine, tmp_path, exported(problem)[0])
    [copy] = again.tests()
    assert {name: getattr(again, name) for name in kept} == kept
    assert (copy.arguments, [(name, path.read_text()) for name, path in copy.files]) == (
        ("a b",),
        [("d/x", "5\n")],
    )
    assert (again.checker_programs[0].library, "tool.py" in again.attachments) == (scripts.library, True)


def test_a_linked_grader_the_best_test_and_a_full_score_are_kept(engine, tmp_path):
    grader = "#include <stdio.h>\nint f(void);\n"
    grader += 'int main() { int n; scanf("%d", &n); printf("points %d", n * f()); }'
    tests = tuple(make_test(tmp_path, n, n, "0") for n in "132")
    problem = Problem(
        "p",
        {"en": "P"},
        (Group("g", Fraction(100), tests, scoring="best"),),
        checker_programs=(Source.from_bytes("check.py", CHECKER.encode()),),
        full_score=Fraction(10),
        function_graders={
            "c": FunctionGrader("grader.c", {"grader.c": grader}, ("f.c",)),
            "python": FunctionGrader("a.py", {"a.py": ""}, ("b.py",)),
        },
    )
    archive, notes = exported(problem)
    both = (problem, loaded(engine, tmp_path, archive))
    assert [result(engine, each, "int f(void) { return 2; }", "a.c")[1] for each in both] == [60, 60]
    assert "left out: Python" in notes


def test_plain_tests_get_what_the_format_requires(engine, tmp_path):
    files = {f"{n}.{end}": text for n in (1, 2, 3) for end, text in (("in", f"{n}\n"), ("out", f"Yes {n}\n"))}
    archive, notes = exported(loaded(engine, tmp_path, files))
    assert all(f"requires {thing}" in notes for thing in ("an input validator", "an accepted", "a statement"))
    again = loaded(engine, tmp_path, archive)
    assert (again.solutions, again.reference) == ((), None)
    zipfile.ZipFile(io.BytesIO(archive)).extractall(tmp_path)
    (stand_in,) = tmp_path.glob("double/submissions/accepted/*/main.py")
    assert subprocess.check_output([sys.executable, stand_in], input=b"2\n") == b"Yes 2\n"
    assert result(engine, again, "n = input(); print('yes' if n == '1' else 'Yes', n)") == (
        "WA",
        Fraction(200, 3),
    )


def test_points_that_do_not_divide_still_add_up(engine, tmp_path):
    groups = tuple(
        Group(f"g{n}", Fraction(100, 6), (make_test(tmp_path, str(n), "", "0.5\n"),)) for n in range(6)
    )
    again = loaded(engine, tmp_path, exported(Problem("p", {"en": "P"}, groups, checker="float"))[0])
    assert again.max_score == 100
    assert result(engine, again, "print(0.5000005)") == ("AC", 100)
    assert result(engine, again, "print(0.500002)") == ("WA", 0)


@pytest.mark.slow
@pytest.mark.parametrize(("strict", "verdict"), [(False, "AC"), (True, "WA")])
def test_a_bundled_problem_takes_its_checker_and_validator(
    engine, tmp_path, bundled_problem, strict, verdict
):
    whole = bundled_problem("roboti")
    other = next(each for each in whole.solutions if "down_first" in each.source.name)
    groups = (whole.groups[0], dataclasses.replace(whole.groups[1], tests=whole.groups[1].tests[:2]))
    problem = dataclasses.replace(whole, groups=groups, solutions=(other,), strict=strict)
    again = loaded(engine, tmp_path, exported(problem)[0])
    assert result(engine, again, other.source.text) == result(engine, problem, other.source.text)
    assert result(engine, again, other.source.text)[0] == verdict
    assert verify(engine, again).test_faults == []
    again.groups[1].tests[0].input.write_text("0\n")
    assert "must be from 1" in str(verify(engine, dataclasses.replace(again, solutions=())).test_faults[0])


@pytest.mark.slow
@pytest.mark.parametrize("slug", ["load", "restoran", "roboti"])
def test_bundled_checkers_run_under_pypy(tmp_path, bundled_problem, slug):
    whole = bundled_problem(slug)
    archive, _ = exported(dataclasses.replace(whole, groups=whole.groups[:1]))
    zipfile.ZipFile(io.BytesIO(archive)).extractall(tmp_path)
    test = next(whole.tests())
    command = [
        "pypy3",
        tmp_path / slug / "output_validator" / slug / "main.py",
        test.input,
        test.answer,
        tmp_path,
    ]
    codes = [subprocess.run(command, input=output).returncode for output in (test.answer.read_bytes(), b"x")]
    assert codes == [42, 43]


@pytest.mark.slow
def test_a_compiled_validator_is_adapted(engine, tmp_path):
    validator = (
        '#include "jury.h"\nint main(int count, char **) { if (number(stdin) > 4 && count == 5) return 3; }'
    )
    problem = loaded(engine, tmp_path, package(**SUBTASKS, validator=("v.cpp", validator)))
    faults = verify(engine, loaded(engine, tmp_path, exported(problem)[0])).test_faults
    assert faults
    assert all(str(fault).endswith("5: exit code 43") for fault in faults)


def test_solutions_go_by_verdict(engine, tmp_path):
    solutions = {"main": ("a.py", RIGHT), "wrong_answer": ("b.py", "print()"), "rejected": ("c.py", "1 / 0")}

    def folders(files):
        archive, notes = exported(loaded(engine, tmp_path, files))
        return [name[12:] for name in files_of(archive) if name.startswith("submissions/")], notes

    names, notes = folders(package(**solutions))
    assert names == ["accepted/a.py", "wrong_answer/b.py"]
    assert "c.py is left out" in notes
    names, _ = folders(package(**SUBTASKS, **solutions))
    assert names == ["accepted/a.py", "partially_accepted/wrong_answer-b.py", "partially_accepted/c.py"]


def test_statements_keep_to_what_problemtools_typesets(tmp_path):
    pictures = {name: tmp_path / name for name in ("мапа.PNG", "plan.svg", "tool.py")}
    for path in pictures.values():
        path.write_text("content")
    statement = "![Map](мапа.PNG) ![Plan](plan.svg) `![](x)`\n---\nNotes\n"
    problem = one_test_problem(tmp_path, statements={"sr": statement}, pictures=pictures, input_file="in.txt")
    archive, notes = exported(dataclasses.replace(problem, title={"en": "a_b"}))
    files = files_of(archive)
    assert files["statement/problem.sr.md"] == "![Map](_.png) [Plan](plan.svg) `![](x)`\n\n---\n\nNotes\n"
    assert {"statement/_.png", "attachments/plan.svg", "attachments/tool.py"} <= files.keys()
    assert yaml.safe_load(files["problem.yaml"])["name"] == {"sr": "a b"}
    assert "plan.svg is linked" in notes
    assert "no named files (in.txt)" in notes


def test_many_shared_tests_become_links(engine, tmp_path, monkeypatch):
    monkeypatch.setattr(packaging, "_MOST_REPEATED_BYTES", 0)
    archive, notes = exported(loaded(engine, tmp_path, package(**SUBTASKS)))
    assert "symbolic links" in notes
    assert result(engine, loaded(engine, tmp_path, archive), RIGHT) == ("AC", 100)


@pytest.mark.parametrize(
    ("names", "protocol", "message"),
    [
        (["a.pas"], Protocol.TESTLIB, "a.pas cannot be exported"),
        (["a.py", "b.py"], Protocol.KATTIS, "several"),
    ],
)
def test_a_refusal_writes_nothing(tmp_path, names, protocol, message):
    programs = tuple(Source.from_bytes(name, b"text") for name in names)
    with pytest.raises(InputError, match=message):
        export(
            one_test_problem(tmp_path, checker_programs=programs, protocol=protocol), target := io.BytesIO()
        )
    assert target.getvalue() == b""


def test_the_command_replaces_the_file_whole_or_not_at_all(tmp_path, cache_folder, monkeypatch, capsys):
    monkeypatch.setenv("SUDIJA_DATA_DIR", str(cache_folder.parent))
    source, target = tmp_path / "My tests.zip", tmp_path / "out.zip"
    source.write_bytes(zipped({"1.in": "1\n"}))
    target.write_text("old")
    assert run(["export", str(source), str(target)]) == 2
    assert (target.read_text(), len(list(tmp_path.iterdir()))) == ("old", 2)

    source.write_bytes(zipped({"1.in": "1\n", "1.out": "2\n"}))
    for unusable in (source, tmp_path, tmp_path / "missing" / "out.zip"):
        assert run(["export", str(source), str(unusable)]) == 2
    assert run(["export", str(source), str(target), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["folder"] == "mytests"
    assert files_of(target.read_bytes())["data/secret/1-tests/1.ans"] == "2\n"
