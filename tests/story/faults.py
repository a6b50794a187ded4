"""Submissions through killed processes, a stalled worker and crashes of PostgreSQL. A benchmark shares it."""

import contextlib
import itertools
import random
import signal
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor

import httpx2
from sqlalchemy import select

from app.contests import organizing
from app.ground.paging import PAGE_SIZE
from app.leaderboard import standings
from app.leaderboard.models import Board, Standing, Total
from app.leaderboard.rules import Cell
from tests.story import tiny
from tests.story.server import SUDIJA, Process, Server, wait_until
from tests.story.tiny import rows

SCORES = {"AC": 100, "WA": 50, "RTE": 0, "CE": 0}
HOLDER = """
    SELECT pid FROM workers JOIN jobs ON worker_id = workers.id JOIN judgements ON judgements.id = subject_id
    WHERE submission_id = :number
"""


class Installation:
    """Two web processes and three workers. What is killed is started again, as a service manager would."""

    def __init__(self, data, url, database, stack, pupils):
        self._data, self._database, self._stack = data, database, stack
        self._environment = {"SUDIJA_DATABASE_URL": url, "SUDIJA_SUBMISSION_BURST": "10000"}
        self._keys, self.acknowledged = itertools.count(), []
        self.workers = [self._start_worker() for _ in range(3)]
        self.servers = [self._start_server() for _ in range(2)]
        self._headers = {name: self.servers[0].client(name, name).headers for name in pupils}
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
            self.wait_while_judging(lambda: self.holder(number) or self.is_done(number))  # noqa: B023
            if worker := self.holder(number):
                worker.process.send_signal(signal.SIGSTOP)
                if self.holder(number) is worker:
                    return worker, number
                worker.process.send_signal(signal.SIGCONT)

    def kill_a_worker(self):
        worker, _ = self.stop_a_busy_worker()
        worker.kill(worker.family()[:1])
        started = self.workers[self.workers.index(worker)] = self._start_worker()
        # One that finds the database down as it starts says so and ends.
        self.wait_for(started)

    def wait_for(self, worker):
        wait_until(
            lambda: rows(self._database, "SELECT 1 FROM workers WHERE pid = :pid", pid=worker.process.pid)
        )

    def kill_a_server(self):
        killed = self.servers[0]
        killed.kill(killed.family())
        self.servers = [self.servers[1], self._start_server()]

    def wait_while_judging(self, condition):
        """A long queue may take any time, as long as it moves."""

        def counted():
            return rows(self._database, "SELECT count(*) FROM judgements WHERE counted")

        while not condition():
            before = counted()
            wait_until(lambda before=before: condition() or counted() != before)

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


def live_through(cluster, data, submissions, pupils=tiny.PUPILS, rounds=1):
    """Each round has ten faults. Fails unless all ends as it must, and returns what happened how often."""
    chance, url, happened = random.Random(2010), cluster.new_database(), Counter()
    with (
        tiny.prepared(url, pupils) as database,
        ThreadPoolExecutor(4) as senders,
        contextlib.ExitStack() as stack,
    ):
        site = Installation(data, url, database, stack, pupils)
        stack.callback(senders.shutdown, wait=False, cancel_futures=True)
        wait_until(lambda: len(rows(database, "SELECT id FROM workers")) == len(site.workers))
        for _ in range(rounds):
            stalled, held = site.stop_a_busy_worker()

            def resume_a_stalled_worker(stalled=stalled, held=held):
                site.wait_while_judging(lambda: site.is_done(held))
                stalled.process.send_signal(signal.SIGCONT)

            faults = [site.kill_a_worker] * 3 + [site.kill_a_server, cluster.restart] * 2
            chance.shuffle(faults)
            faults += [resume_a_stalled_worker, site.kill_a_server, cluster.restart]
            for fault in faults:
                # Only the first pupil ever solves it.
                batch = [
                    senders.submit(site.send, name, chance.choice(list(tiny.SOURCES)[name != "first" :]))
                    for name in chance.choices(pupils, k=submissions // rounds // len(faults))
                ]
                batch[chance.randrange(len(batch) // 2)].result()
                fault()
                happened[fault.__name__] += 1
                # A later verdict would mend a wrong cell, so they are also checked under way.
                _require_true_standings(database)
                for sending in batch:
                    sending.result()
            site.wait_while_judging(lambda: not rows(database, "SELECT id FROM jobs LIMIT 1"))
            site.wait_for(stalled)
        _require_each_counted_once(site, database)
        _require_true_standings(database)
        for running in (*site.workers, *site.servers):
            assert (running.process.poll(), "Traceback" in running.output) == (None, False), running.output
    assert "deadlock" not in cluster.log
    return happened + Counter(submissions=len(site.acknowledged))


def _require_each_counted_once(site, database):
    judged = """
        SELECT submissions.id, username, verdict, counted,
            (SELECT count(*) FROM test_results WHERE judgement_id = judgements.id)
        FROM submissions JOIN users ON users.id = user_id
        LEFT JOIN judgements ON submission_id = submissions.id ORDER BY 1
    """
    assert rows(database, judged) == [
        (*sent, True, 0 if sent[-1] == "CE" else tiny.TESTS) for sent in sorted(site.acknowledged)
    ]
    assert rows(database, "SELECT id FROM procrastinate_jobs") == []

    # From what the senders were told, with none of the service's code.
    scores = defaultdict(list)
    for _, username, verdict in site.acknowledged:
        scores[username].append(SCORES[verdict])
    cells = """
        SELECT username, score, tries, pending FROM standings JOIN users ON id = user_id WHERE board = 'live'
    """
    assert set(rows(database, cells)) == {(name, str(max(own)), len(own), 0) for name, own in scores.items()}
    admin, shown = site.servers[0].client("admin", "admin"), {}
    for page in range(1, len(scores) // PAGE_SIZE + 2):
        board = admin.get("/api/v1/contests/cup/leaderboard", params={"page": page}).json()
        shown |= {row["username"]: row["score"] for row in board["rows"]}
    assert shown == {name: max(own) for name, own in scores.items()}


def _require_true_standings(database):
    """At one moment, the stored ones equal those that are worked out from the submissions."""
    with database.read() as db:
        contest = organizing.get(db, "cup")
        for board in Board:
            cells, places = {}, {}
            for user_id, attempts in standings.attempts(db, contest, board).items():
                own, result = standings.results(contest, attempts)
                cells |= {(user_id, problem_id): cell for problem_id, cell in own.items()}
                places[user_id] = result.place
            assert cells == {
                (each.user_id, each.problem_id): Cell(each.score, each.tries, each.pending, each.solved_ms)
                for each in db.scalars(select(Standing).filter_by(board=board))
            }
            assert places == dict(db.execute(select(Total.user_id, Total.place).filter_by(board=board)).all())
