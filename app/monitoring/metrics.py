"""Prometheus metrics. Requests are those of one `sudija serve`; the rest is read from the database."""

import contextlib
import fcntl
import os
import tempfile
from collections import Counter as Tally
from collections.abc import Iterator
from pathlib import Path

import psutil
from prometheus_client import (
    CollectorRegistry,
    Counter,
    Gauge,
    Histogram,
    ProcessCollector,
    multiprocess,
    values,
)
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.monitoring import queue_views
from app.queue import registry
from app.queue.models import Job, Priority
from app.storage.columns import now
from app.storage.database import Database
from app.submissions.models import Judgement
from judge.languages import all_languages
from judge.verdicts import Verdict

_SECONDS = (0.01, 0.025, 0.05, 0.1, 0.2, 0.5, 1, 2.5, 10)
_SHARED_FOLDER = "PROMETHEUS_MULTIPROC_DIR"


@contextlib.contextmanager
def added_up() -> Iterator[None]:
    """Within it, this process and those that it starts each report the requests of them all."""
    with tempfile.TemporaryDirectory(prefix="sudija-metrics-") as folder:
        # systemd removes old temporary files, but not from a folder that is locked.
        fcntl.flock(locked := os.open(folder, os.O_RDONLY), fcntl.LOCK_SH)
        os.environ[_SHARED_FOLDER] = folder
        # The library chose this when it was imported.
        values.ValueClass = values.get_value_class()  # type: ignore[no-untyped-call]
        try:
            yield
        finally:
            os.close(locked)
            del os.environ[_SHARED_FOLDER]
            values.ValueClass = values.get_value_class()  # type: ignore[no-untyped-call]


class Metrics:
    def __init__(self, database: Database) -> None:
        self.registry = CollectorRegistry()
        own = None if _SHARED_FOLDER in os.environ else self.registry
        self.requests = Counter(
            "sudija_http_requests", "Requests answered.", ("method", "route", "status"), registry=own
        )
        self.request_seconds = Histogram(
            "sudija_http_request_seconds",
            "Until the answer began.",
            ("route",),
            registry=own,
            buckets=_SECONDS,
        )
        self.open_requests = Gauge(
            "sudija_http_open_requests", "Mostly live connections.", registry=own, multiprocess_mode="livesum"
        )
        if own is None:
            self.registry.register(_OfAllProcesses())
        ProcessCollector(registry=self.registry)
        self.registry.register(_Stored(database))


class _OfAllProcesses(Collector):
    def collect(self) -> list[Metric]:
        # The connections of a process that was killed are no longer open.
        for path in Path(os.environ[_SHARED_FOLDER]).glob("gauge_livesum_*.db"):
            if not psutil.pid_exists(int(path.stem.rpartition("_")[2])):
                path.unlink(missing_ok=True)
        return list(multiprocess.MultiProcessCollector(None).collect())  # type: ignore[no-untyped-call]


class _Stored(Collector):
    def __init__(self, database: Database) -> None:
        self._database = database

    def collect(self) -> list[Metric]:
        with self._database.read() as db:
            return [*_queue(db), *_workers(db), *_judgements(db)]


def _queue(db: Session) -> Iterator[Metric]:
    """Every label has a value even when it is 0, so that an alert never finds its series missing."""
    waiting = GaugeMetricFamily("sudija_jobs_waiting", "Jobs that no worker has taken.", labels=["priority"])
    age = GaugeMetricFamily("sudija_oldest_waiting_job_seconds", "0 with none.", labels=["priority"])
    figures = select(Job.priority, func.count(), func.min(Job.created_at)).where(Job.worker_id.is_(None))
    found = {key: (count, oldest) for key, count, oldest in db.execute(figures.group_by(Job.priority))}
    for priority in Priority:
        count, oldest = found.get(priority, (0, None))
        waiting.add_metric([priority.name.lower()], count)
        age.add_metric([priority.name.lower()], (now() - oldest).total_seconds() if oldest else 0)
    running = db.execute(select(func.count(Job.worker_id))).scalar_one()
    yield from (waiting, age, GaugeMetricFamily("sudija_jobs_running", "Jobs in workers' hands.", running))


def _workers(db: Session) -> Iterator[Metric]:
    workers = registry.live_workers(db)
    yield GaugeMetricFamily("sudija_workers", "Workers that are alive.", len(workers))
    able = GaugeMetricFamily("sudija_language_workers", "Workers that have a language.", labels=["language"])
    tally = Tally(language for worker in workers for language in worker.languages)
    for language in all_languages():
        able.add_metric([language], tally[language])
    yield able


def _judgements(db: Session) -> Iterator[Metric]:
    ended = CounterMetricFamily("sudija_judgements", "Judgements that have ended.", labels=["verdict"])
    counts = dict(db.execute(select(Judgement.verdict, func.count()).group_by(Judgement.verdict)).all())
    for verdict in Verdict:
        if verdict is not Verdict.SKIPPED:
            ended.add_metric([verdict], counts.get(verdict, 0))
    yield ended
    errors = queue_views.judge_errors(db)
    yield GaugeMetricFamily("sudija_judge_errors", "Submissions that stand at JE and need a rejudge.", errors)
