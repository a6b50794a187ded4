"""The queue. The database alone says what is waiting, and only the holder of a claim can store a result."""

import contextlib
import secrets
import time
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.ground.hooks import Hook
from app.queue.delivery import Delivery
from app.queue.models import Job, JobKind, Lane, Priority, WorkerRecord
from app.queue.procrastinate_delivery import ProcrastinateDelivery
from app.storage import events
from app.storage.database import Database, on_postgres
from judge.engine import Engine

TOPIC = "jobs"

_PROGRESS_SECONDS = 0.25


class ClaimLostError(Exception):
    """The job was cancelled, or given to another worker."""


class Claim:
    def __init__(self, database: Database, job: Job) -> None:
        self.database = database
        self.kind, self.subject_id = job.kind, job.subject_id
        self._secret = job.claim
        self._progress_at = time.monotonic()

    @contextlib.contextmanager
    def write(self) -> Iterator[Session]:
        with self.database.write() as db:
            self.job(db)
            yield db

    @contextlib.contextmanager
    def finish(self) -> Iterator[Session]:
        with self.database.write() as db:
            remove(db, self.job(db))
            yield db

    def job(self, db: Session) -> Job:
        if job := db.scalar(select(Job).filter_by(claim=self._secret)):
            return job
        raise ClaimLostError

    def progress_is_due(self) -> bool:
        """Keeps quick steps from costing a transaction each."""
        if time.monotonic() - self._progress_at < _PROGRESS_SECONDS:
            return False
        self._progress_at = time.monotonic()
        return True


@dataclass(frozen=True)
class Handler:
    """Of one kind of job. `restart` forgets an interrupted attempt, and `tidy` runs when a worker starts."""

    perform: Callable[[Claim, Engine], None]
    give_up: Callable[[Session, int, str], None]
    restart: Callable[[Session, int], object] = lambda _db, _subject_id: None
    tidy: Callable[[Session], None] = lambda _db: None


handlers = Hook[[], Mapping[JobKind, Handler]]()


def delivery_in(db: Session) -> Delivery:
    return ProcrastinateDelivery(db) if on_postgres(db) else Delivery(db)


def add(
    db: Session,
    kind: JobKind,
    subject_id: int,
    lane: Lane,
    priority: Priority,
    owner_id: int | None,
    language: str | None = None,
    jury_languages: Collection[str] = (),
) -> None:
    ahead = select(func.count(Job.id)).filter_by(owner_id=owner_id, priority=priority)
    job = Job(
        kind=kind,
        subject_id=subject_id,
        lane=lane,
        priority=priority,
        owner_id=owner_id,
        turn=db.scalar(ahead) if owner_id else 0,
        language=language,
        needs=" ".join(sorted({*jury_languages, *([language] if language else [])})),
    )
    db.add(job)
    delivery_in(db).add(job)
    events.announce(db, TOPIC)


def offer(db: Session, job: Job) -> None:
    """Tells the workers of a job that was put back, or has changed its lane."""
    delivery_in(db).add_again(job)
    events.announce(db, TOPIC)


def cancel(db: Session, kind: JobKind, subject_id: int) -> None:
    if job := db.scalar(select(Job).filter_by(kind=kind, subject_id=subject_id)):
        remove(db, job)


def remove(db: Session, job: Job) -> None:
    delivery_in(db).remove(job)
    db.delete(job)


def claim_next(
    database: Database, worker_id: str, languages: Collection[str], lanes: Collection[Lane] = tuple(Lane)
) -> Claim | None:
    waiting = select(Job.lane, Job.needs).filter_by(worker_id=None).where(Job.lane.in_(lanes)).distinct()
    # Look first, so that an idle worker never takes the write lock.
    with database.read() as db:
        queues = [(lane, needs) for lane, needs in db.execute(waiting) if set(needs.split()) <= {*languages}]
    if not queues:
        return None
    with database.write() as db:
        heartbeat_id = db.scalar(select(WorkerRecord.heartbeat_id).filter_by(id=worker_id))
        job = delivery_in(db).take(queues, heartbeat_id)
        if job is None:
            return None
        job.worker_id, job.claim = worker_id, secrets.token_hex(16)
        job.attempts += 1
    return Claim(database, job)
