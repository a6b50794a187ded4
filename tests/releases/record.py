"""Records a release for the tests beside this file: python -m tests.releases.record COMMIT

The commit's own code writes the folder of that name. Never edit such a folder, or record it with other code.
"""

import functools
import os
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).parent


def recorded():
    return sorted(path.parent for path in HERE.glob("*/interface.txt"))


def record(commit):
    target = HERE / commit
    archive = subprocess.check_output(["git", "archive", commit], cwd=HERE.parents[1])
    target.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as tree:
        subprocess.run(["tar", "-x"], input=archive, cwd=tree, check=True)
        python = functools.partial(
            subprocess.run, cwd=tree, env=os.environ | {"PYTHONPATH": tree}, check=True
        )
        python([sys.executable, "judge/sandbox/build.py"])
        for script in ("interface.py", "scenario.py"):
            python([sys.executable, HERE / script, target])


if __name__ == "__main__":
    record(sys.argv[1])
