import contextlib
import sqlite3

import psutil
import pytest

from judge.packages.bundled import REFERENCE
from tests.story.server import Server, finished, is_gone, submit, wait_until

RIGHT = (REFERENCE / "load/accepted/reference.py").read_text()
SLEEPER = "import time; time.sleep(600)"


def running_solution(server):
    for process in server.family():
        with contextlib.suppress(psutil.Error):
            if any(word.endswith("solution.pyc") for word in process.cmdline()):
                return process
    return None


def test_after_kill_9_each_submission_is_judged_and_counted_once(data):
    with Server(data, workers=2) as server:
        pupil = server.client("pupil", "pupil")
        sent = [submit(pupil, "load", "a.py", RIGHT if n % 2 else "print(0)") for n in range(6)]
        wait_until(lambda: pupil.get("/api/v1/submissions/4").json()["tests"])
        sent.append(submit(pupil, "load", "a.py", RIGHT))
        server.kill(server.family())
    with Server(data, workers=2) as server:
        pupil = server.client("pupil", "pupil")
        results = [finished(pupil, number) for number in sent]
        (row,) = pupil.get("/api/v1/contests/sio2010/leaderboard").json()["rows"]
    assert [result["verdict"] for result in results] == ["WA", "AC"] * 3 + ["AC"]
    assert len({tuple(test["name"] for test in result["tests"]) for result in results}) == 1
    assert (row["rank"], row["username"], row["score"]) == (1, "pupil", 100)
    with contextlib.closing(sqlite3.connect(data / "sudija.db")) as db:
        assert db.execute("SELECT submission_id, counted FROM judgements").fetchall() == [
            (n, 1) for n in sent
        ]
        assert db.execute("SELECT * FROM jobs").fetchall() == []


@pytest.mark.parametrize("mode", ["namespaces", "landlock"])
def test_ctrl_c_leaves_no_process_and_keeps_the_submission(data, mode):
    with Server(data, environment={"SUDIJA_SANDBOX": mode}) as server:
        submit(server.client("pupil", "pupil"), "load", "a.py", SLEEPER)
        wait_until(lambda: running_solution(server))
        family = server.family()
        assert server.press_ctrl_c() == 0
        assert all(map(is_gone, family))
        assert "Traceback" not in server.output
    with Server(data, workers=0) as server:
        assert server.client("pupil", "pupil").get("/api/v1/submissions/1").json()["status"] == "queued"


def test_killing_the_server_alone_ends_its_workers_and_their_runs(data):
    with Server(data) as server:
        submit(server.client("pupil", "pupil"), "load", "a.py", SLEEPER)
        wait_until(lambda: running_solution(server))
        family = server.family()
        server.kill(family[:1])
        assert wait_until(lambda: all(map(is_gone, family)))


def test_a_killed_worker_is_replaced(data):
    with Server(data) as server:
        pupil = server.client("pupil", "pupil")
        submit(pupil, "load", "a.py", RIGHT)
        wait_until(lambda: running_solution(server))
        server.family()[0].children()[0].kill()
        assert finished(pupil, 1)["verdict"] == "AC"
