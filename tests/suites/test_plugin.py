import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SORTED = """
import pytest

@pytest.fixture
def postgres_cluster(): pass
@pytest.fixture
def through_another(postgres_cluster): pass

def test_plain(): pass
@pytest.mark.slow
def test_marked(): pass
def test_fixture(through_another): pass
@pytest.mark.parametrize("value", ["sqlite", "postgres", "c", "cpp", "a.py", "a.pas"])
def test_with(value): pass
@pytest.mark.parametrize("task", [1, 2], ids=["c-included", "java-included"])
def test_named(task): pass
"""
QUICK = {"plain", "with[sqlite]", "with[c]", "with[a.py]", "named[c-included]"}
SLOW = {"marked", "fixture", "with[postgres]", "with[cpp]", "with[a.pas]", "named[java-included]"}
# Every Linux has `ls`, so only the plugin can make it seem missing.
REACHING = """
import contextlib, shutil, subprocess, sys
from judge.engine import Engine
from judge.languages import find_language

def test_finding(): assert shutil.which("ls")
def test_starting_and_hiding_the_failure():
    with contextlib.suppress(OSError): subprocess.run(["ls"])
def test_in_a_child():
    subprocess.run([sys.executable, "-c", "import subprocess; subprocess.run(['ls'])"], env={}, check=True)
def test_asking_for_a_language(tmp_path):
    with Engine(tmp_path) as engine: engine.self_test(find_language("script"))
def test_the_c_compiler(): subprocess.run([shutil.which("cc"), "--version"], check=True)
"""
SKIPPING = """
import pytest

def test_skip(): pytest.skip()
@pytest.mark.skipif(True, reason="")
def test_skipif(): pass
@pytest.mark.xfail
def test_xfail(): assert False
"""


@pytest.fixture
def outcomes(tmp_path):
    def run(text, *arguments):
        (tmp_path / "test_it.py").write_text(text)
        # Through the shell, so that the child does not inherit this run's own restrictions.
        command = ["sh", "-c", 'PYTHONPATH="$0" exec "$@"', ROOT, sys.executable, "-m", "pytest", "-rA"]
        command += ["--disable-plugin-autoload", "-p", "tests.suites.plugin", *arguments]
        environment = {"PATH": os.environ["PATH"], "TMPDIR": tmp_path}
        ended = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        found = re.findall(r"^(PASSED|FAILED|ERROR) test_it.py(?:::test_)?(\S*)", ended.stdout, re.MULTILINE)
        passed = {name for word, name in found if word == "PASSED"}
        failed = {name for word, name in found if word != "PASSED"}
        assert bool(ended.returncode) == bool(failed), ended.stdout + ended.stderr
        return passed, failed

    return run


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("", QUICK),
        ("--slow", SLOW),
        ("--quick --slow", QUICK | SLOW),
        ("test_it.py", QUICK | SLOW),
        ("test_it.py --quick", QUICK),
    ],
)
def test_each_test_is_in_one_suite_and_a_named_file_runs_whole(outcomes, arguments, expected):
    assert outcomes(SORTED, *arguments.split()) == (expected, set())


def test_a_quick_test_fails_if_it_reaches_for_another_tool(outcomes):
    every = set(re.findall(r"def test_(\w+)", REACHING))
    assert outcomes(REACHING, "test_it.py") == (every, set())
    assert outcomes(REACHING) == ({"the_c_compiler"}, every - {"the_c_compiler"})


def test_a_skip_is_a_failure(outcomes):
    assert outcomes(SKIPPING) == (set(), {"skip", "skipif", "xfail"})
    assert outcomes("import pytest\npytest.importorskip('no_such_module')") == (set(), {""})
