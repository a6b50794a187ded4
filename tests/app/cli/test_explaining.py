import json
import re
from pathlib import Path

import pytest

from app.cli import main
from app.ground import environment
from judge.explaining import search
from judge.explaining.budget import Allowance
from judge.packages.bundled import REFERENCE
from tests.archives import zipped
from tests.judge.explaining import peaks

WRONG, RIGHT = REFERENCE / "load/wrong_answer/integer_division.py", REFERENCE / "load/accepted/six_digits.c"


@pytest.fixture
def explain(cache_folder, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("SUDIJA_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.setattr(environment, "cache_folder", lambda: cache_folder)
    monkeypatch.setattr(search, "_SEARCHING", Allowance(30, 600, 30, 600))
    return lambda *words: (main.run(["explain", *map(str, words)]), capsys.readouterr().out)


@pytest.mark.slow
def test_a_failing_case_is_shown_as_text_or_json(explain):
    reason = "You printed 0, but the answer is 0.5."
    assert explain("load", WRONG) == (
        1,
        f"WA Wrong answer. {reason}\n\nInput:\n2 1\n1 1\n\nYour output:\n0\n\nA right output:\n0.5\n",
    )
    status, printed = explain("load", WRONG, "--json")
    found = [json.loads(printed)[name] for name in ("found", "input", "output", "expected", "message")]
    assert (status, found) == (1, [True, "2 1\n1 1\n", "0\n", "0.5\n", reason])


@pytest.mark.slow
def test_a_right_solution_gets_an_account_of_the_search(explain):
    status, printed = explain("load", RIGHT, "--json")
    found = json.loads(printed)
    assert (status, found["found"], found["input"]) == (0, False, None)
    assert f"Inputs tried: {found['tried']}." in found["message"]


def test_a_package_with_a_generator_is_explained(explain, tmp_path):
    files = {
        "problem.yaml": "limits: {time_limit: 1}",
        "data/secret/1.in": "1\n5\n",
        "data/secret/1.ans": "5\n",
        "generators/generator.py": peaks.GENERATOR,
        "input_validators/validator.py": peaks.VALIDATOR + "sys.exit(42)",
        "submissions/accepted/right.c": peaks.REFERENCE,
    }
    (tmp_path / "peaks.zip").write_bytes(zipped(files))
    (tmp_path / "wrong.c").write_text(peaks.ALLOWS_EMPTY)
    status, printed = explain(tmp_path / "peaks.zip", tmp_path / "wrong.c", "--json")
    assert (status, json.loads(printed)["input"]) == (1, "1\n-1\n")


@pytest.fixture
def tests_alone(tmp_path):
    files = {}
    for at, (numbers, answer) in enumerate(peaks.TESTS, 1):
        files |= {f"{at}.in": peaks.input_of(numbers), f"{at}.out": f"{answer}\n"}
    (tmp_path / "tests.zip").write_bytes(zipped(files))
    (tmp_path / "right.c").write_text(peaks.REFERENCE)
    (tmp_path / "wrong.c").write_text(peaks.ALLOWS_EMPTY)
    return tmp_path / "tests.zip", tmp_path / "wrong.c", "--reference", tmp_path / "right.c"


def test_with_tests_alone_it_prints_what_the_manual_shows(explain, tests_alone):
    manual = (Path(__file__).parents[3] / "docs/organizers/explaining.md").read_text()
    status, printed = explain(*tests_alone)
    assert (status, "No validator checked" in printed) == (1, True)
    assert f"--reference right.c\n{printed}```" in manual
    found = json.loads(explain(*tests_alone, "--json")[1])
    assert (found["validated"], "No validator checked" in found["note"]) == (False, True)
    assert found["shape"][0] == "A line with A."
    assert found["difference"]["expected"] == {"line": 1, "column": 1, "length": 2}


def test_the_failing_test_is_shrunk_unless_it_is_kept_secret(explain, tests_alone):
    tests_alone[1].write_text(peaks.first_doing("if (number == -20 && sum == 16) return 1;"))
    assert json.loads(explain(*tests_alone, "--json")[1])["input"] == "3\n8 8 -20\n"
    assert explain(*tests_alone, "--keep-secret")[0] == 0


def test_the_first_difference_is_marked(explain, tests_alone):
    tests_alone[1].write_text(peaks.REFERENCE.replace('"%lld\\n", best', '"%lld oops\\n", best'))
    assert re.search(
        r"Your output:\n\d oops\n  \^{4}\n\nA right output:\n\d\n \^\n", explain(*tests_alone)[1]
    )


def test_a_ctd_validator_decides(explain, tmp_path):
    script = "INT(1, 1000, n) NEWLINE REP(n, SPACE) INT(-10^9, 10^9, x) ASSERT(x != -1) END NEWLINE"
    files = {
        "problem.yaml": "limits: {time_limit: 1}",
        "input_validators/peaks.ctd": script,
        "submissions/accepted/right.c": peaks.REFERENCE,
    }
    for at, (numbers, answer) in enumerate(peaks.TESTS[1:3]):
        files |= {f"data/secret/{at}.in": peaks.input_of(numbers), f"data/secret/{at}.ans": f"{answer}\n"}
    (tmp_path / "peaks.zip").write_bytes(zipped(files))
    (tmp_path / "wrong.c").write_text(peaks.ALLOWS_EMPTY)
    found = json.loads(explain(tmp_path / "peaks.zip", tmp_path / "wrong.c", "--json")[1])
    assert (found["input"], found["validated"]) == ("1\n-2\n", True)


def test_what_cannot_be_explained_is_unusable(explain, tmp_path):
    (tmp_path / "plain.zip").write_bytes(zipped({"1.in": "1\n", "1.out": "1\n"}))
    (tmp_path / "broken.py").write_text("print(")
    for problem, source, cause in (
        (tmp_path / "plain.zip", WRONG, "Give one with --reference"),
        ("load", tmp_path / "broken.py", "does not compile"),
        ("load", tmp_path / "absent.py", "not a file"),
    ):
        status, printed = explain(problem, source, "--json")
        assert (status, cause in json.loads(printed)["error"]) == (2, True)


@pytest.mark.slow
def test_a_crash_gets_its_line(explain):
    crashes = REFERENCE / "roboti/run_time_error/array_one_short.cpp"
    told = "Line 15 uses bottom.at(1000000), and bottom has 1000000 elements."
    assert f"A run with checks:\n{told}\narray_one_short.cpp:15: if (" in explain("roboti", crashes)[1]
    assert json.loads(explain("roboti", crashes, "--json")[1])["fault"]["message"] == told


@pytest.mark.slow
def test_a_program_with_no_failing_case_is_timed(explain):
    status, printed = explain("load", RIGHT)
    assert (status, "Inputs tried" in printed) == (0, True)
    assert "   N  Your program  A right solution\n" in printed
    found = json.loads(explain("load", RIGHT, "--too-slow", "--json")[1])
    assert (found["tried"], found["growth"]["timings"][-1]["size"]) == (0, 1000)
