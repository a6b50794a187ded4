"""The queue. The database alone says what is waiting, and only the holder of a claim can store a result."""

import contextlib
import secrets
import time
from collections.abc import Collection, Iterator

from sqlalchemy import delete, func, or_, select
from sqlalchemy.orm import Session

from app.queue.models import Job, JobKind, Lane, Priority
from app.storage import events
from app.storage.database import Database

TOPIC = "jobs"
ORDER = (Job.priority, Job.turn, Job.id)

_PROGRESS_SECONDS = 0.1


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
            db.delete(self.job(db))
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


def add(
    db: Session,
    kind: JobKind,
    subject_id: int,
    lane: Lane,
    priority: Priority,
    owner_id: int | None,
    language: str | None = None,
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
    )
    db.add(job)
    offer(db, job)


def offer(db: Session, job: Job) -> None:
    """Tells the workers of a job that is new, was put back, or has changed its lane."""
    events.announce(db, TOPIC)


def cancel(db: Session, kind: JobKind, subject_id: int) -> None:
    db.execute(delete(Job).filter_by(kind=kind, subject_id=subject_id))


def claim_next(
    database: Database, worker_id: str, languages: Collection[str], lanes: Collection[Lane] = tuple(Lane)
) -> Claim | None:
    first = (
        select(Job)
        .where(Job.worker_id.is_(None), Job.lane.in_(lanes))
        .where(or_(Job.language.is_(None), Job.language.in_(languages)))
        .order_by(*ORDER)
        .limit(1)
    )
    # Look first, so that an idle worker never takes the write lock.
    with database.read() as db:
        if db.scalar(first) is None:
            return None
    with database.write() as db:
        job = db.scalar(first)
        if job is None:
            return None
        job.worker_id, job.claim = worker_id, secrets.token_hex(16)
        job.attempts += 1
    return Claim(database, job)
