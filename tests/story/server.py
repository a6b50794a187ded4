"""Real `sudija` processes, with servers on loopback."""

import contextlib
import os
import re
import signal
import subprocess
import sys
import tempfile
import time

import httpx2
import psutil

SUDIJA = (sys.executable, "-m", "app.cli")
# Far longer than anything takes. It only keeps a broken test from hanging.
PATIENCE_SECONDS = 180


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited too long"
        time.sleep(0.02)
    return result


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Process:
    def __init__(self, data, command, environment=None, **how):
        clean = {name: value for name, value in os.environ.items() if not name.startswith("SUDIJA_")}
        self._log = tempfile.TemporaryFile("a+")  # noqa: SIM115
        self.process = subprocess.Popen(
            command,
            env=clean | {"SUDIJA_DATA_DIR": str(data)} | (environment or {}),
            stdin=subprocess.DEVNULL,
            stdout=self._log,
            stderr=subprocess.STDOUT,
            start_new_session=True,
            **how,
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.process.poll() is None:
            self.kill(self.family())
        self._log.close()

    @property
    def output(self):
        return os.pread(self._log.fileno(), 1 << 20, 0).decode()

    def family(self):
        own = psutil.Process(self.process.pid)
        return [own, *own.children(recursive=True)]

    def kill(self, processes):
        for process in processes:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
        self.process.wait()

    def press_ctrl_c(self):
        os.killpg(self.process.pid, signal.SIGINT)
        return self.process.wait(PATIENCE_SECONDS)


class Server(Process):
    def __init__(
        self, data, command=(*SUDIJA, "serve"), *, workers=1, web_processes=1, environment=None, **how
    ):
        counts = ["--workers", str(workers), "--web-processes", str(web_processes)]
        super().__init__(data, [*command, "--port", "0", *counts], environment, **how)

    def __enter__(self):
        with contextlib.ExitStack() as on_failure:
            on_failure.push(self)
            wait_until(lambda: "Press Ctrl-C" in self.output or self.process.poll() is not None)
            assert self.process.poll() is None, self.output
            self.address = re.search(r"http://\S+", self.output)[0]
            assert self.client().get("/healthz").status_code == 200
            on_failure.pop_all()
        return self

    @property
    def admin_password(self):
        return re.search(r"Admin password: (\S+)", self.output)[1]

    def client(self, username=None, password=None):
        client = httpx2.Client(base_url=self.address, timeout=PATIENCE_SECONDS, trust_env=False)
        if username:
            answer = client.post("/api/v1/tokens", json={"username": username, "password": password})
            client.headers["Authorization"] = f"Bearer {answer.json()['token']}"
        return client

    def browser(self, username, password):
        client = self.client()
        token = re.search(r'name="csrf_token" value="(\w+)"', client.get("/login").text)[1]
        client.post("/login", data={"username": username, "password": password, "csrf_token": token})
        return client


def submit(client, problem, name, source):
    answer = client.post("/api/v1/submissions", data={"problem": problem}, files={"file": (name, source)})
    assert answer.status_code == 202, answer.text
    return answer.json()["id"]


def finished(client, submission_id):
    def result():
        found = client.get(f"/api/v1/submissions/{submission_id}").json()
        return found["status"] == "done" and found

    return wait_until(result)
