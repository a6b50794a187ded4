import json

from app.cli import main
from tests.archives import zipped
from tests.judge.packages.kattis.sums import ADDER, MODERN, SUMS, cases, wrong_on


def test_verify_reports_scores_times_and_warnings(tmp_path, monkeypatch, capsys):
    files = SUMS | cases(secret__c=(2, 2), secret__d=(5, 5))
    files |= {
        "problem.yaml": MODERN + "type: scoring",
        "submissions/accepted/right.py": ADDER,
        "submissions/partially_accepted/most.py": wrong_on(3),
    }
    (tmp_path / "sums.zip").write_bytes(zipped(files))
    monkeypatch.setenv("SUDIJA_DATA_DIR", str(tmp_path / "data"))

    assert main.run(["verify", str(tmp_path / "sums.zip"), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert [(each["partial"], each["score"]) for each in result["solutions"]] == [(False, 100), (True, 75)]
    assert 0 < result["solutions"][0]["slowest_ms"] < result["suggested_time_limit"] * 1000
    assert "secret/c has the same input as secret/a." in result["warnings"]

    assert main.run(["verify", str(tmp_path / "sums.zip")]) == 0
    text = capsys.readouterr().out
    assert all(words in text for words in ("same input", "75     partial", " ms  #", "Suggested: "))
