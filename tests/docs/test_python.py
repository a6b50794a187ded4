"""The page about using Sudija from Python says what is true."""

import importlib
import re
import subprocess
import sys
from pathlib import Path

PAGE = (Path(__file__).parents[2] / "docs/developers/python.md").read_text()


def test_the_example_prints_what_the_page_shows(tmp_path):
    (example,) = re.findall(r"```python\n(.*?)```", PAGE, re.S)
    (shown,) = re.findall(r"```text\n(.*?)```", PAGE, re.S)
    (tmp_path / "example.py").write_text(example)
    run = subprocess.run(
        [sys.executable, "-X", "utf8", "example.py"], cwd=tmp_path, capture_output=True, encoding="utf-8"
    )
    assert (run.returncode, run.stderr) == (0, "")
    assert [line.rstrip() for line in run.stdout.splitlines()] == shown.splitlines()


def test_every_listed_name_is_in_its_module_today():
    rows = re.findall(r"^\| `([\w.]+)` \| (.*?) \|", PAGE, re.M)
    assert {module.partition(".")[0] for module, _ in rows} == {"app", "checkers", "judge"}
    for name, listed in rows:
        module = importlib.import_module(name)
        assert module.__name__ == name, "The page should give the name to which it has moved."
        assert set(re.findall(r"`(\w+)`", listed)) <= set(vars(module))
