"""Root as a default container has it: in landlock mode, with no right to pass through closed folders."""

import os
import subprocess
import sys

from judge.languages import all_languages
from tests.environments.conftest import ROOT

AS_IN_A_CONTAINER = ["setpriv", "--bounding-set=-dac_read_search,-sys_admin"] if os.geteuid() == 0 else []
COMPILE = """
import pathlib, sys
from judge.engine import Engine
from judge.languages import Source, find_language
from judge.sandbox import Mode

with Engine(pathlib.Path(sys.argv[1]), Mode.LANDLOCK, use_cgroups=False) as engine:
    for name, text in zip(sys.argv[2::2], sys.argv[3::2]):
        compilation = engine.compile(Source("a", find_language(name), text))
        assert compilation.program, compilation.output
"""


def test_compilers_reach_what_was_prepared_in_the_closed_cache(cache_folder):
    texts = ["cpp", "#include <bits/stdc++.h>\nint main() {} // container"]
    for name in ("go", "java"):
        texts += [name, f"{all_languages()[name].self_test}// container"]
    command = [*AS_IN_A_CONTAINER, sys.executable, "-c", COMPILE, cache_folder, *texts]
    ended = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr
