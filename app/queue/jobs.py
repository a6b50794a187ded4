"""The queue. The database alone says what is waiting, and only the holder of a claim can store a result."""

import contextlib
import secrets
import time
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from sqlalchemy import bindparam, delete, func, select, update
from sqlalchemy.orm import Session

from app.ground.hooks import Hook
from app.queue.delivery import Delivery, Queue
from app.queue.models import Job, JobKind, Lane, Priority, WorkerRecord
from app.queue.procrastinate_delivery import ProcrastinateDelivery
from app.storage import events, statements
from app.storage.database import Database, on_postgres
from judge.engine import Engine

TOPIC = "jobs"

_PROGRESS_SECONDS = 0.25
# Built once, because building a statement costs more than running it.
_CLAIMED = Job.claim == bindparam("secret")
_HELD = select(Job).where(_CLAIMED).with_for_update()
_STILL_HELD = select(Job.id).where(_CLAIMED).with_for_update()
_END = delete(Job).where(_CLAIMED)
_CLAIM = update(Job).where(Job.id == bindparam("job"))
_AHEAD = select(func.count(Job.id)).filter_by(owner_id=bindparam("owner"), priority=bindparam("priority"))
_HEARTBEAT_ID = select(WorkerRecord.heartbeat_id).filter_by(id=bindparam("worker")).scalar_subquery()
_QUEUES = select(Job.lane, Job.needs, _HEARTBEAT_ID).where(Job.worker_id.is_(None)).distinct()


class ClaimLostError(Exception):
    """The job was cancelled, or given to another worker."""


class Claim:
    """`subject` is what its handler's `begin` has read. Each transaction starts by locking the job's row."""

    def __init__(
        self, database: Database, job: Job, ticket_id: int | None = None, subject: Any = None
    ) -> None:
        self.database, self.subject = database, subject
        self.kind, self.subject_id = job.kind, job.subject_id
        self._secret, self._ticket_id = {"secret": job.claim}, ticket_id
        self._progress_at = time.monotonic()

    @contextlib.contextmanager
    def write(self, narrow: bool = False) -> Iterator[Session]:
        with self.database.write(narrow=narrow) as db:
            if not db.connection().scalar(_STILL_HELD, self._secret):
                raise ClaimLostError
            yield db

    @contextlib.contextmanager
    def finish(self, narrow: bool = False) -> Iterator[Session]:
        with self.database.write(narrow=narrow) as db:
            if self._ticket_id is None and on_postgres(db):
                remove(db, self.job(db))
            elif not db.connection().execute(_END, self._secret).rowcount:
                raise ClaimLostError
            elif self._ticket_id:
                delivery_in(db).remove_taken(self._ticket_id)
            yield db

    def job(self, db: Session) -> Job:
        if job := db.scalar(_HELD, self._secret):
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
    """Of one kind of job. `restart` forgets an interrupted attempt, and `tidy` runs when a worker starts.

    `begin` is part of the claim's narrow transaction. A failure there would cost no attempt, so it is plain.
    """

    perform: Callable[[Claim, Engine], None]
    give_up: Callable[[Session, int, str], None]
    restart: Callable[[Session, int], object] = lambda _db, _subject_id: None
    tidy: Callable[[Session], None] = lambda _db: None
    begin: Callable[[Session, int], object] = lambda _db, _subject_id: None


handlers = Hook[[], Mapping[JobKind, Handler]]()


def topic(lane: Lane) -> str:
    return f"{TOPIC} {lane}"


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
    """A narrow transaction must have locked the owner, or two jobs could get one turn."""
    job = Job(
        kind=kind,
        subject_id=subject_id,
        lane=lane,
        priority=priority,
        owner_id=owner_id,
        turn=db.scalar(_AHEAD, {"owner": owner_id, "priority": priority}) if owner_id else 0,
        language=language,
        needs=" ".join(sorted({*jury_languages, *([language] if language else [])})),
    )
    db.add(job)
    delivery_in(db).add(job)
    _announce(db, job)


def offer(db: Session, job: Job) -> None:
    """Tells the workers of a job that was put back, or has changed its lane."""
    delivery_in(db).add_again(job)
    _announce(db, job)


def cancel(db: Session, kind: JobKind, subject_id: int) -> None:
    if job := db.scalar(select(Job).filter_by(kind=kind, subject_id=subject_id)):
        remove(db, job)


def remove(db: Session, job: Job) -> None:
    delivery_in(db).remove(job)
    db.delete(job)


def claim_next(
    database: Database, worker_id: str, languages: Collection[str], lanes: Collection[Lane] = tuple(Lane)
) -> Claim | None:
    def waiting(db: Session) -> tuple[list[Queue], int | None]:
        rows = db.connection().execute(_QUEUES, {"worker": worker_id}).all()
        queues = [
            (lane, needs) for lane, needs, _ in rows if lane in lanes and {*needs.split()} <= {*languages}
        ]
        return queues, rows[0][2] if rows else None

    def take(db: Session, queues: list[Queue], heartbeat_id: int | None) -> Claim | None:
        delivery = delivery_in(db)
        if not (queues and (job := delivery.take(queues, heartbeat_id))):
            return None
        # The session would spend a round trip of its own on the change.
        db.expunge(job)
        job.claim = secrets.token_hex(16)
        claimed = {"worker_id": worker_id, "claim": job.claim, "attempts": job.attempts + 1}
        statements.send(db, _CLAIM, claimed | {"job": job.id})
        return Claim(database, job, delivery.ticket_id, handlers()[job.kind].begin(db, job.subject_id))

    if not database.is_postgres:
        # Look first, so that an idle worker never takes SQLite's one write lock.
        with database.read() as db:
            if not waiting(db)[0]:
                return None
    with database.write(narrow=True) as db:
        queues, heartbeat_id = waiting(db)
        if (claim := take(db, queues, heartbeat_id)) or not (queues and delivery_in(db).misses_any(queues)):
            return claim
    with database.write() as db:
        delivery_in(db).add_missing()
        return take(db, *waiting(db))


def _announce(db: Session, job: Job) -> None:
    events.announce(db, TOPIC)
    events.announce(db, topic(job.lane))
