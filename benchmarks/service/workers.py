"""How many workers one PostgreSQL database feeds, when it is 2 ms away and programs only sleep."""

import contextlib
import os
import statistics
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import psutil
from sqlalchemy import func, insert, select, text

from app.accounts.models import User
from app.contests import organizing
from app.ground.permissions import Role
from app.problems import versions
from app.queue.models import Job, WorkerRecord
from app.storage import files, migrations
from app.storage.database import Database
from app.submissions import submitting
from app.submissions.models import Judgement, Submission
from benchmarks.workload import sums
from judge.verdicts import Verdict
from tests.postgres import running_cluster
from tests.relay import relaying
from tests.story.server import SUDIJA, Process

FLEETS = (1, 12, 48)
JOBS_EACH = 20
CONTESTANTS = 300
TESTS = 7
DELAY_SECONDS = 0.002
SLEEPER = f"""#include <stdio.h>
#include <unistd.h>
int main(void) {{
    int a, b;
    usleep({700_000 // TESTS});
    if (scanf("%d %d", &a, &b) == 2) printf("%d\\n", a + b);
}}
"""

_LOOK_SECONDS = 0.1
_PATIENCE_SECONDS = 600
_CONNECTIONS = text("SELECT count(*) FROM pg_stat_activity WHERE application_name = 'sudija'")
# An idle worker's wait for its turn to listen is no writer's wait.
_LOCK_WAITS = text(
    "SELECT CASE wait_event WHEN 'object' THEN 'NOTIFY' WHEN 'advisory' THEN 'writers' ELSE 'rows' END "
    "FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND query !~ '^DO'"
)


def measure(folder: Path, fleets: tuple[int, ...] = FLEETS) -> None:
    with (
        _postgres() as (url, server),
        contextlib.closing(Database(url)) as database,
        relaying(url, DELAY_SECONDS) as relay,
        contextlib.ExitStack() as stack,
    ):
        _prepare(database, folder)
        print(f"a round trip to the database takes {_round_trip_ms(relay.url):.1f} ms")
        workers: list[Process] = []
        alone = 0.0
        for size in fleets:
            command, environment = [*SUDIJA, "worker"], {"SUDIJA_DATABASE_URL": relay.url}
            while len(workers) < size:
                workers.append(stack.enter_context(Process(folder, command, environment)))
            _wait_for(database, workers)
            rate, details = _drain(database, workers, server)
            alone = alone or rate / size
            print(f"{size} workers: {rate:.2f} judgements a second, {rate / alone:.1f} times one", flush=True)
            print(*details, sep="\n")
        with database.read() as db:
            verdicts = Counter(db.scalars(select(Judgement.verdict)))
        assert set(verdicts) == {Verdict.AC}, verdicts


@contextlib.contextmanager
def _postgres() -> Iterator[tuple[str, psutil.Process | None]]:
    """An empty database, and the server's process if it is our own."""
    if url := os.environ.get("SUDIJA_DATABASE_URL"):
        yield url, None
        return
    with running_cluster(fsync="on", full_page_writes="on", max_connections=200) as cluster:
        yield cluster.new_database(), psutil.Process(cluster.pid)


def _prepare(database: Database, folder: Path) -> None:
    migrations.upgrade(database)
    manifest = versions.store_files(database, sums(folder / "sums", TESTS))
    names = [{"username": f"p{n}", "folded_username": f"p{n}"} for n in range(CONTESTANTS)]
    with database.write() as db:
        versions.add_problem(db, "sums", manifest)
        organizing.create(db, "cup", organizing.ContestSettings(title="Cup", problems=["sums"]), None)
        db.execute(insert(User).values(name="", password_hash="", role=Role.CONTESTANT), names)


def _round_trip_ms(url: str) -> float:
    times = []
    with contextlib.closing(Database(url)) as database, database.read() as db:
        for _ in range(100):
            start = time.perf_counter()
            db.connection().exec_driver_sql("SELECT")
            times.append(time.perf_counter() - start)
    return statistics.median(times) * 1000


def _wait_for(database: Database, workers: list[Process]) -> None:
    for _ in _looks(workers):
        with database.read() as db:
            if db.scalar(select(func.count(WorkerRecord.id))) == len(workers):
                return


def _looks(workers: list[Process]) -> Iterator[None]:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while time.monotonic() < deadline:
        for worker in workers:
            assert worker.process.poll() is None, worker.output
        yield
        time.sleep(_LOOK_SECONDS)
    raise TimeoutError(workers[0].output)


def _queue(database: Database, count: int) -> None:
    """In one transaction, so that receiving them takes nothing from the workers."""
    with database.write() as db:
        contest, version = organizing.get(db, "cup"), versions.current(db, "sums")
        alike = {"contest_id": contest.id, "problem_id": version.problem_id, "language": "c"}
        alike |= {"file_name": "a.c", "source": files.put(db, SLEEPER.encode())}
        user_ids = db.scalars(select(User.id)).all()
        for number in range(count):
            submitting.queue_judgement(
                db, Submission(user_id=user_ids[number % CONTESTANTS], **alike), version
            )


def _drain(
    database: Database, workers: list[Process], server: psutil.Process | None
) -> tuple[float, list[str]]:
    """Timed from when a fifth of the queue is done until a tenth is left, while all are warm and busy."""
    count, lock_waits = JOBS_EACH * len(workers), list[Counter[str]]()
    _queue(database, count)

    def when_down_to(most: int) -> int:
        for _ in _looks(workers):
            with database.read() as db:
                lock_waits.append(Counter(db.scalars(_LOCK_WAITS)))
                if (left := db.scalar(select(func.count(Job.id))) or 0) <= most:
                    break
        return left

    left_before, cpu_before = when_down_to(count * 4 // 5), _cpu_seconds(workers, server)
    psutil.cpu_percent()
    lock_waits.clear()
    judged = left_before - when_down_to(count // 10)
    busy, cpu = psutil.cpu_percent(), _cpu_seconds(workers, server)
    waits = ", ".join(
        f"{lock} {statistics.mean(each[lock] for each in lock_waits):.2f}"
        for lock in ("writers", "rows", "NOTIFY")
    )
    when_down_to(0)
    with database.read() as db:
        connections = db.scalar(_CONNECTIONS)
        ends = sorted(filter(None, db.scalars(select(Judgement.finished_at))))[-count:]
    first, last = count // 5, count * 9 // 10
    costs = ", ".join(f"{name} {(cpu[name] - cpu_before[name]) * 1000 / judged:.1f}" for name in cpu)
    return (last - first) / (ends[last] - ends[first]).total_seconds(), [
        f"  the cores are {busy:.0f}% busy; ms of CPU for a judgement: {costs}",
        f"  {connections} connections, and on average this many wait for a lock: {waits}",
    ]


def _cpu_seconds(workers: list[Process], server: psutil.Process | None) -> dict[str, float]:
    def spent(processes: list[psutil.Process], fields: slice = slice(4)) -> float:
        total = 0.0
        for process in processes:
            with contextlib.suppress(psutil.Error):
                total += sum(list(process.cpu_times())[fields])
        return total

    # One walk through the machine's processes, because each takes milliseconds.
    own = [psutil.Process(worker.process.pid) for worker in workers]
    database = [server, *server.children()] if server else []
    sandboxes = list({*psutil.Process().children(recursive=True)} - {*own, *database})
    found = {"workers": spent(own, slice(2)), "sandboxes": spent(sandboxes) + spent(own, slice(2, 4))}
    return found | ({"PostgreSQL": spent(database)} if server else {}) | {"relay": time.process_time()}
