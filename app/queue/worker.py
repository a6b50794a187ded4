"""Takes jobs from the queue, one at a time, and takes over those of dead workers."""

import contextlib
import logging
import secrets
import signal
import threading
import time
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass

from sqlalchemy import delete, select
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import Session

from app.operations import performing
from app.queue import jobs, registry
from app.queue.jobs import Claim, ClaimLostError
from app.queue.models import Job, JobKind, Lane, WorkerRecord
from app.storage.database import Database
from app.storage.events import Feed
from app.submissions import judging_job
from judge.diagnosis import diagnose
from judge.engine import Engine
from judge.text import readable

MOST_ATTEMPTS = 5
_RECOVERY_SECONDS = 1.0
_PAUSE_AFTER_FAULT_SECONDS = 0.5

_log = logging.getLogger("sudija.worker")


@dataclass(frozen=True)
class _Handler:
    perform: Callable[[Claim, Engine], None]
    give_up: Callable[[Session, int, str], None]
    restart: Callable[[Session, int], object] | None = None


_HANDLERS = {
    JobKind.JUDGEMENT: _Handler(judging_job.perform, judging_job.give_up, judging_job.restart),
    JobKind.OPERATION: _Handler(performing.perform, performing.give_up),
}


class Worker:
    def __init__(self, database: Database, engine: Engine) -> None:
        self.id = secrets.token_hex(8)
        self._database = database
        self._engine = engine
        self._diagnosis = diagnose(engine)
        self._leaving = threading.Event()

    def run(self) -> None:
        """Until KeyboardInterrupt, which puts the jobs in hand back in the queue."""
        with self.present():
            # A daemon, because an operation cannot be interrupted. Its jails end with this process.
            threading.Thread(target=self._serve_slow_lane, daemon=True).start()
            self._serve(Lane.QUICK, self._engine)

    def _serve_slow_lane(self) -> None:
        try:
            with self._engine.twin() as engine:
                self._serve(Lane.SLOW, engine)
        finally:
            # Half a worker would leave operations waiting for ever.
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGTERM)

    def _serve(self, lane: Lane, engine: Engine) -> None:
        feed, recovered_at = Feed(self._database), 0.0
        while True:
            try:
                if time.monotonic() - recovered_at > _RECOVERY_SECONDS:
                    self.recover([lane])
                    recovered_at = time.monotonic()
                if not self.work_once([lane], engine):
                    while (topics := feed.wait(_RECOVERY_SECONDS)) and jobs.TOPIC not in topics:
                        if time.monotonic() - recovered_at > _RECOVERY_SECONDS:
                            break
            except OperationalError as error:
                _log.error("The database is not usable: %s", error.orig)
                time.sleep(_RECOVERY_SECONDS)

    @contextlib.contextmanager
    def present(self) -> Iterator[None]:
        """Shows the others that this worker is alive."""

        def beat() -> None:
            while not self._leaving.wait(registry.HEARTBEAT_SECONDS):
                with contextlib.suppress(OperationalError):
                    self._announce()

        self._announce()
        heart = threading.Thread(target=beat, daemon=True)
        heart.start()
        try:
            yield
        finally:
            self._leaving.set()
            heart.join()
            with self._database.write() as db:
                for job in db.scalars(select(Job).filter_by(worker_id=self.id)).all():
                    # Being asked to stop is not the job's fault.
                    job.attempts -= 1
                    _put_back(db, job, job.last_fault)
                db.execute(delete(WorkerRecord).filter_by(id=self.id))

    def work_once(self, lanes: Collection[Lane] = tuple(Lane), engine: Engine | None = None) -> bool:
        if self._leaving.is_set():
            return False
        claim = jobs.claim_next(self._database, self.id, self._diagnosis.working_languages, lanes)
        if claim is None:
            return False
        with contextlib.suppress(ClaimLostError):
            try:
                _HANDLERS[claim.kind].perform(claim, engine or self._engine)
            except (ClaimLostError, OperationalError):
                raise
            except Exception as error:
                with self._database.write() as db:
                    fault = f"{type(error).__name__}: {error}".encode(errors="replace")
                    _put_back(db, claim.job(db), readable(fault, 2000))
                _log.exception("The %s %d failed", claim.kind, claim.subject_id)
                time.sleep(_PAUSE_AFTER_FAULT_SECONDS)
        return True

    def recover(self, idle_lanes: Collection[Lane] = tuple(Lane)) -> None:
        """A job that this worker still holds in one of its `idle_lanes` was dropped too."""
        with self._database.read() as db:
            if not self._abandoned(db, idle_lanes):
                return
        with self._database.write() as db:
            for job in self._abandoned(db, idle_lanes):
                _put_back(db, job, "Its worker stopped before it finished.")

    def _abandoned(self, db: Session, lanes: Collection[Lane]) -> list[Job]:
        others = [worker.id for worker in registry.live_workers(db) if worker.id != self.id]
        held = select(Job).where(Job.worker_id.is_not(None), Job.worker_id.not_in(others))
        return [job for job in db.scalars(held) if job.worker_id != self.id or job.lane in lanes]

    def _announce(self) -> None:
        with self._database.write() as db:
            live = [worker.id for worker in registry.live_workers(db)]
            db.execute(delete(WorkerRecord).where(WorkerRecord.id.not_in(live)))
            registry.announce(db, self.id, self._diagnosis)


def _put_back(db: Session, job: Job, fault: str) -> None:
    handler = _HANDLERS[job.kind]
    if job.attempts >= MOST_ATTEMPTS:
        db.delete(job)
        handler.give_up(db, job.subject_id, fault)
        return
    job.worker_id, job.claim, job.last_fault = None, None, fault
    jobs.offer(db, job)
    if handler.restart:
        handler.restart(db, job.subject_id)
