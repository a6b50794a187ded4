import os
import subprocess
import sys

from judge.engine.cache import Cache

HOLD = """
import pathlib, sys
from judge.engine.cache import Cache
cache = Cache(pathlib.Path(sys.argv[1]))
with cache.holding(), cache.temporary() as folder:
    cache.entry("files", "held", None)
    print(folder, flush=True)
    sys.stdin.read()
"""


def fetch(cache, key):
    return cache.entry("files", key, lambda path: path.write_bytes(bytes(10)))


def kept(cache):
    return sorted(path.name for path in cache.path("files", "").iterdir())


def test_what_was_used_longest_ago_goes_first(tmp_path):
    cache = Cache(tmp_path)
    for age, key in enumerate("abc"):
        os.utime(fetch(cache, key), (age, age))
    fetch(cache, "a")
    assert (cache.trim("files", 25), kept(cache)) == (20, ["a", "c"])


def test_what_another_thread_holds_stays_until_it_is_done(tmp_path):
    holder, trimmer = Cache(tmp_path), Cache(tmp_path)
    fetch(holder, "free")
    with holder.holding():
        fetch(holder, "held")
        assert (trimmer.trim("files", 0), kept(trimmer)) == (10, ["held"])
    assert trimmer.trim("files", 0) == 0


def test_what_another_process_uses_stays_until_it_is_killed(tmp_path):
    cache = Cache(tmp_path)
    fetch(cache, "held")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", HOLD, tmp_path], **pipes) as holder:
        folder = holder.stdout.readline().strip()
        os.utime(folder, (0, 0))
        cache.remove_abandoned()
        assert (cache.trim("files", 0), os.path.exists(folder)) == (10, True)
        holder.kill()
    cache.remove_abandoned()
    assert (cache.trim("files", 0), os.path.exists(folder)) == (0, False)
