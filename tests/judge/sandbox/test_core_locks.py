import secrets
import subprocess
import sys

import pytest

from judge.sandbox import core_locks

NAME = secrets.token_hex(8)
ASK = f"""
import pathlib, sys
from judge.sandbox import core_locks
core_locks.SHARED = pathlib.Path(sys.argv[1])
with core_locks.trying({NAME!r}) as is_held:
    print(is_held)
"""


def is_free_in_another_network(folder):
    command = ["unshare", "--user", "--map-current-user", "--net", sys.executable, "-c", ASK, folder]
    return {"True\n": True, "False\n": False}[subprocess.check_output(command, text=True)]


@pytest.mark.slow
def test_containers_see_each_others_locks_through_the_shared_folder(monkeypatch, tmp_path):
    monkeypatch.setattr(core_locks, "SHARED", tmp_path)
    with core_locks.trying(NAME) as first, core_locks.trying(NAME) as second:
        assert (first, second) == (True, False)
        assert not is_free_in_another_network(tmp_path)
        assert is_free_in_another_network(tmp_path / "absent")
    assert is_free_in_another_network(tmp_path)
