import json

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


def test_what_cannot_be_explained_is_unusable(explain, tmp_path):
    (tmp_path / "plain.zip").write_bytes(zipped({"1.in": "1\n", "1.out": "1\n"}))
    (tmp_path / "broken.py").write_text("print(")
    for problem, source, cause in (
        (tmp_path / "plain.zip", WRONG, "needs a generator"),
        ("load", tmp_path / "broken.py", "does not compile"),
        ("load", tmp_path / "absent.py", "not a file"),
    ):
        status, printed = explain(problem, source, "--json")
        assert (status, cause in json.loads(printed)["error"]) == (2, True)
