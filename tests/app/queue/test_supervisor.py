import signal
import subprocess
import sys
from unittest import mock

from app.queue import supervisor
from tests.story.server import wait_until


def test_a_stopped_worker_is_replaced_since_it_may_hold_the_write_lock(monkeypatch):
    started, popen = [], subprocess.Popen

    def start(_command, **options):
        started.append(popen([sys.executable, "-c", "open(0).read()"], **options))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", mock.MagicMock(side_effect=start))
    monkeypatch.setattr(supervisor, "_CHECK_SECONDS", 0.01)
    with supervisor.running_workers(2):
        started[0].send_signal(signal.SIGSTOP)
        wait_until(lambda: len(started) == 3)
    assert [worker.returncode for worker in started] == [-signal.SIGKILL, 0, 0]
