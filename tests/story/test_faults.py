import contextlib
import itertools
import random
import signal
from concurrent.futures import ThreadPoolExecutor

import httpx2

from app.queue.worker import MOST_ATTEMPTS
from tests.story import tiny
from tests.story.server import SUDIJA, Process, Server, finished, submit, wait_until
from tests.story.tiny import rows

SUBMISSIONS = 500
HOLDER = """
    SELECT pid FROM workers JOIN jobs ON worker_id = workers.id JOIN judgements ON judgements.id = subject_id
    WHERE submission_id = :number
"""


class Installation:
    """Two web processes and three workers. What is killed is started again, as a service manager would."""

    def __init__(self, data, url, database, stack):
        self._data, self._database, self._stack = data, database, stack
        self._environment = {"SUDIJA_DATABASE_URL": url, "SUDIJA_SUBMISSION_BURST": "10000"}
        self._keys, self.acknowledged = itertools.count(), []
        self.workers = [self._start_worker() for _ in range(3)]
        self.servers = [self._start_server() for _ in range(2)]
        self._headers = {name: self.servers[0].client(name, name).headers for name in tiny.PUPILS}
        self._http = stack.enter_context(self.servers[0].client())

    def send(self, username, verdict, source=None):
        """Tries the servers in turn, with the same key, until one acknowledges it."""
        key = next(self._keys)
        headers = {"Authorization": self._headers[username]["Authorization"], "Idempotency-Key": str(key)}
        form = {"data": {"problem": "echo"}, "files": {"file": ("a.c", source or tiny.SOURCES[verdict])}}
        turns = itertools.count(key)

        def attempt():
            server = self.servers[next(turns) % len(self.servers)]
            with contextlib.suppress(httpx2.TransportError):
                answer = self._http.post(f"{server.address}/api/v1/submissions", headers=headers, **form)
                assert answer.status_code in (202, 503), answer.text
                return answer.json().get("id")

        number = wait_until(attempt)
        # An answer may be lost after the commit, and the retry may reach the other server.
        assert key % 10 or wait_until(attempt) == number
        self.acknowledged.append((number, username, verdict))
        return number

    def stop_a_busy_worker(self):
        """Returns the worker, and the submission that it holds."""
        while True:
            number = self.send("first", "AC", tiny.SLOW_AND_RIGHT)
            wait_until(lambda: self.holder(number) or self.is_done(number))  # noqa: B023
            if worker := self.holder(number):
                worker.process.send_signal(signal.SIGSTOP)
                if self.holder(number) is worker:
                    return worker, number
                worker.process.send_signal(signal.SIGCONT)

    def kill_a_worker(self):
        worker, _ = self.stop_a_busy_worker()
        worker.kill(worker.family()[:1])
        self.workers[self.workers.index(worker)] = self._start_worker()

    def kill_a_server(self):
        killed = self.servers[0]
        killed.kill(killed.family())
        self.servers = [self.servers[1], self._start_server()]

    def holder(self, number):
        held = rows(self._database, HOLDER, number=number)
        return next((worker for worker in self.workers if (worker.process.pid,) in held), None)

    def is_done(self, number):
        done = "SELECT 1 FROM judgements WHERE submission_id = :number AND status = 'done'"
        return rows(self._database, done, number=number)

    def _start_worker(self):
        return self._stack.enter_context(Process(self._data, [*SUDIJA, "worker"], self._environment))

    def _start_server(self):
        return self._stack.enter_context(Server(self._data, workers=0, environment=self._environment))


def test_through_kills_stalls_and_restarts_each_submission_is_counted_once(postgres_cluster, bare_data):
    chance, url = random.Random(2010), postgres_cluster.new_database()
    with tiny.prepared(url) as database, ThreadPoolExecutor(4) as senders, contextlib.ExitStack() as stack:
        site = Installation(bare_data, url, database, stack)
        stack.callback(senders.shutdown, wait=False, cancel_futures=True)
        wait_until(lambda: len(rows(database, "SELECT id FROM workers")) == len(site.workers))
        stalled, held = site.stop_a_busy_worker()

        def resume():
            wait_until(lambda: site.is_done(held))
            stalled.process.send_signal(signal.SIGCONT)

        faults = [site.kill_a_worker] * 3 + [site.kill_a_server, postgres_cluster.restart] * 2
        chance.shuffle(faults)
        faults += [resume, site.kill_a_server, postgres_cluster.restart]
        for fault in faults:
            # Only the first pupil ever solves it.
            batch = [
                senders.submit(site.send, name, chance.choice(list(tiny.SOURCES)[name != "first" :]))
                for name in chance.choices(tiny.PUPILS, k=SUBMISSIONS // len(faults))
            ]
            batch[chance.randrange(len(batch) // 2)].result()
            fault()
            for sending in batch:
                sending.result()
        wait_until(lambda: not rows(database, "SELECT id FROM jobs"))
        wait_until(lambda: rows(database, "SELECT 1 FROM workers WHERE pid = :pid", pid=stalled.process.pid))

        judged = """
            SELECT submissions.id, username, verdict, counted,
                (SELECT count(*) FROM test_results WHERE judgement_id = judgements.id)
            FROM submissions JOIN users ON users.id = user_id
            LEFT JOIN judgements ON submission_id = submissions.id ORDER BY 1
        """
        assert len(site.acknowledged) > SUBMISSIONS
        assert rows(database, judged) == [
            (*sent, True, 0 if sent[-1] == "CE" else tiny.TESTS) for sent in sorted(site.acknowledged)
        ]
        assert rows(database, "SELECT id FROM procrastinate_jobs") == []
        board = site.servers[0].client("admin", "admin").get("/api/v1/contests/cup/leaderboard").json()
        scores = {row["username"]: row["score"] for row in board["rows"]}
        assert scores == {"first": 100, "second": 50, "third": 50}
        for running in (*site.workers, *site.servers):
            assert (running.process.poll(), "Traceback" in running.output) == (None, False), running.output


def test_a_submission_whose_worker_is_killed_every_time_ends_as_a_judge_error(bare_data):
    sleeper, killed = "import time; time.sleep(600)", set()
    with tiny.prepared(f"sqlite:///{bare_data}/sudija.db") as database, Server(bare_data) as server:
        pupil = server.client("first", "first")
        number = submit(pupil, "echo", "a.py", sleeper)

        def kill_its_worker():
            for worker in server.family()[0].children():
                if worker.pid not in killed and (worker.pid,) in rows(database, HOLDER, number=number):
                    worker.kill()
                    killed.add(worker.pid)
            return len(killed) == MOST_ATTEMPTS

        wait_until(kill_its_worker)
        assert finished(pupil, number)["verdict"] == "JE"
        assert finished(pupil, submit(pupil, "echo", "a.c", tiny.SOURCES["AC"]))["verdict"] == "AC"
