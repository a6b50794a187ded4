import dataclasses

import pytest

from judge import packages
from judge.errors import InputError
from tests.judge.problems import judge_text

TESTS = {"1.in": "1\n", "1.out": "2\n"}
KATTIS = {
    "problem.yaml": "name: K\n",
    ".timelimit": "1",
    "data/secret/1.in": "1\n",
    "data/secret/1.ans": "2\n",
}


def under(folder, files):
    return {f"{folder}/{name}": text for name, text in files.items()}


@pytest.fixture
def given(engine, tmp_path):
    """The arguments that load these files."""

    def write(files):
        for name, text in files.items():
            (tmp_path / "round" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "round" / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        (tmp_path / "read").mkdir()
        return engine, tmp_path / "round", "round", tmp_path / "read"

    return write


def test_every_task_of_a_contest_is_read_whatever_is_wrong_with_another(given):
    files = {
        **under("day1/a", KATTIS),
        **under("day1/b", KATTIS | {"problem.yaml": "name: [unclosed"}),
        **under("day1/c/tests", TESTS),
        **under("day2/a", KATTIS),
        "contest.yaml": "name: Round",
    }
    readings = list(packages.load_all(*given(files)))
    assert [each.place for each in readings] == ["day1/a", "day1/b", "day1/c", "day2/a"]
    assert [each.problem and each.problem.slug for each in readings] == ["a", None, "c", "a-4"]
    assert "problem.yaml" in str(readings[1].faults[0])
    assert "Not used, though they look like settings: contest.yaml." in map(str, readings[0].problem.notes)
    assert {next(each.problem.tests()).answer.read_text() for each in readings if each.problem} == {"2\n"}


def test_a_contest_of_bare_tests_is_several_tasks(given):
    arguments = given(
        {f"coci/{task}/{task}.{side}.1": "1\n" for task in ("ana", "bob") for side in ("in", "out")}
    )
    assert [each.problem.slug for each in packages.load_all(*arguments)] == ["ana", "bob"]
    with pytest.raises(InputError, match="several packages: coci/ana, coci/bob"):
        packages.load(*arguments)


@pytest.mark.parametrize(
    ("name", "content", "sort"),
    [
        ("checker.cpp", "int main() {}", "a checker"),
        ("prog/abcchk.cpp", "int main() {}", "a checker"),
        ("Zbir-Check.PAS", "begin end.", "a checker"),
        ("interactor.py", "input()", "a checker"),
        ("compare.cpp", "ifstream answer(argv[2]); cin >> got;", "a checker"),
        ("checker/main.py", "input()", "a checker"),
        ("stub.cpp", "cin >> n; solve(n);", "a grader"),
        ("spj", b"\x7fELF", "a checker"),
        ("files/grader.cpp", "int main() {}", "a grader"),
        ("problem.conf", "n_tests 1\ntime_limit 3\n", "limits or scoring"),
        ("config.yml", "scores:\n  1: 100\n".encode("utf-16"), "limits or scoring"),
        ("limits.txt", "2 s, 64 MB", "limits or scoring"),
    ],
)
def test_plain_tests_are_refused_beside_a_file_that_could_change_a_verdict(given, name, content, sort):
    with pytest.raises(InputError, match=f"These look like {sort}: {name}.\n.*remove those files"):
        packages.load(*given(TESTS | {name: content}))


def test_plain_tests_are_read_beside_solutions_and_harmless_files(given):
    others = ("checkers_game.cpp", "sol/stubborn.py", "gen.py", "README.md", "editor.json", "zadatak.docx")
    problem = packages.load(*given(TESTS | dict.fromkeys(others, "{}")))
    assert [str(note) for note in problem.notes if "Not used" in str(note)] == [
        "Not used, though they look like settings: editor.json.",
        "Not used, though they look like a statement: zadatak.docx.",
    ]


@pytest.mark.parametrize(
    "files",
    [
        {"Zbir/obj/project.assets.json": "System.Memory", "nbproject/build-impl.xml": "timeout"},
        {"cmake-build-debug/log.yaml": "limits.h", "venv/Lib/site-packages/pip/check.py": "pass"},
        {"prime_check.cpp": "int main(int argc, char *argv[]) { cin >> n; }", "Debug/prime_check.exe": "MZ"},
        {"stub.3.in": "1", "stub.3.out": "1", "stub.pas": "begin readln(n) end."},
        {"check.sh": "for test in *.in; do ./a < $test; done"},
        {"in/limit.txt": "1", "out/limit.txt": "1"},
    ],
    ids=lambda files: next(iter(files)),
)
def test_what_only_has_the_name_of_a_jurys_file_stops_nothing(given, files):
    assert packages.load(*given(TESTS | files)).max_score == 100


MORE = {"7.in": "7\n", "7.out": "14\n"}
DMOJ = {"init.yml": "test_cases: [{in: 1.in, out: 1.out}]", **TESTS}
ITALIAN = {"task.yaml": "time_limit: 1\nmemory_limit: 64", "input/input0.txt": "1", "output/output0.txt": "2"}
HYDRO = {"problem.yaml": "title: H", **under("testdata", TESTS)}
PETLJA = {"statement.md": "Zbir", **under("testcases", TESTS)}


@pytest.mark.parametrize(
    "package", [KATTIS, DMOJ, ITALIAN, HYDRO, PETLJA], ids=lambda files: next(iter(files))
)
def test_a_folder_of_tests_that_a_package_passes_over_stops_it(given, package):
    with pytest.raises(InputError, match=r"Read as .*\nThese look like tests.*: veliki/7.in\. Move"):
        packages.load(*given(package | under("veliki", MORE)))


def test_tests_beside_a_lone_package_stop_it(given):
    with pytest.raises(InputError, match=r"These look like tests.*: tests/7.in\."):
        packages.load(*given(under("old", KATTIS) | under("tests", MORE)))


def test_a_package_and_a_folder_of_bare_tests_are_two_tasks(given):
    readings = packages.load_all(*given(under("a", KATTIS) | under("b", MORE)))
    assert [each.problem.slug for each in readings] == ["a", "b"]


@pytest.mark.parametrize("folder", ["attachments", "data/invalid_output", "data/old", "generators/manual"])
def test_copies_and_tests_that_are_not_for_judging_stop_nothing(given, folder):
    copies = {"backup/1.in": "1\r\n", "backup/1.out": "2\r\n"}
    problem = packages.load(*given(KATTIS | under(folder, MORE) | copies))
    assert not any("look like tests" in str(note) for note in problem.notes)


def test_a_test_that_the_settings_leave_out_is_named(given):
    problem = packages.load(*given(DMOJ | MORE))
    assert "Not used, though they look like tests: 7.in." in map(str, problem.notes)


def test_a_package_names_what_its_format_has_no_use_for(given):
    problem = packages.load(*given(KATTIS | {"check.cpp": "int main() {}", "grader.py": "pass"}))
    notes = "\n".join(map(str, problem.notes))
    assert "look like a checker: check.cpp." in notes
    assert "look like a grader: grader.py." in notes


@pytest.mark.parametrize("named_file", [None, "out.txt"])
def test_the_output_limit_follows_the_largest_answer(engine, given, named_file):
    problem = packages.load(*given({"1.in": "1\n", "1.out": (b"7" * 1023 + b"\n") * (65 << 10)}))
    assert problem.output_limit == 130
    # As a version that was stored with too low a limit.
    problem = dataclasses.replace(problem, output_limit=64, output_file=named_file, time_limit=5)
    printer = f"out = open({named_file or 1!r}, 'w')\n"
    printer += "for _ in range(65 << 10): print('7' * 1023, file=out)\nout.close()"
    assert judge_text(engine, problem, "a.py", printer).verdict == "AC"
