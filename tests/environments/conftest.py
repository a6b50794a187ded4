import compileall
import importlib.util
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PYTEST_AND_ITS_NEEDS = ("pytest", "_pytest", "py", "pluggy", "iniconfig", "packaging", "pygments")


@pytest.fixture(scope="session")
def stage():
    """The engine, its tests and pytest, where any user and the system's Python can run them."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for part in ("checkers", "judge", "tests/judge"):
            shutil.copytree(ROOT / part, folder / part)
        shutil.copy(ROOT / "tests/conftest.py", folder / "tests")
        for module in PYTEST_AND_ITS_NEEDS:
            origin = Path(importlib.util.find_spec(module).origin)
            if origin.name == "__init__.py":
                shutil.copytree(origin.parent, folder / module)
            else:
                shutil.copy(origin, folder)
        (folder / "pytest.ini").write_text(
            "[pytest]\naddopts = -q -p no:cacheprovider --import-mode=importlib --tb=short\n"
            "    --disable-plugin-autoload\nmarkers = slow\n"
        )
        probe = folder / "tests/judge/sandbox/probe"
        subprocess.run(["cc", "-O1", "-pthread", "-o", probe, f"{probe}.c"], check=True)
        compileall.compile_dir(folder, quiet=1)
        # This stores pytest's rewritten modules, which are slow to make under emulation.
        collect = ["/usr/bin/python3", "-m", "pytest", "--collect-only", "tests/judge/sandbox"]
        subprocess.run(collect, cwd=folder, env={}, check=True, capture_output=True)
        subprocess.run(["chmod", "-R", "a+rX", folder], check=True)
        yield folder
