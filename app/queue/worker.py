"""Takes jobs from the queue, one at a time, and takes over those of dead workers."""

import contextlib
import logging
import secrets
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from sqlalchemy import delete, select
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import Session

from app.problems import upload_job
from app.queue import jobs, registry
from app.queue.jobs import Claim, ClaimLostError
from app.queue.models import Job, JobKind, WorkerRecord
from app.storage.database import Database
from app.submissions import judging_job
from judge.diagnosis import diagnose
from judge.engine import Engine
from judge.text import readable

MOST_ATTEMPTS = 5
_IDLE_SECONDS = 0.05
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
    JobKind.UPLOAD: _Handler(upload_job.perform, upload_job.give_up),
}


class Worker:
    def __init__(self, database: Database, engine: Engine) -> None:
        self.id = secrets.token_hex(8)
        self._database = database
        self._engine = engine
        self._diagnosis = diagnose(engine)

    def run(self) -> None:
        """Until KeyboardInterrupt, which puts the job in hand back in the queue."""
        with self.present():
            recovered_at = 0.0
            while True:
                try:
                    if time.monotonic() - recovered_at > _RECOVERY_SECONDS:
                        self.recover()
                        recovered_at = time.monotonic()
                    if not self.work_once():
                        time.sleep(_IDLE_SECONDS)
                except OperationalError as error:
                    _log.error("The database is not usable: %s", error.orig)
                    time.sleep(_RECOVERY_SECONDS)

    @contextlib.contextmanager
    def present(self) -> Iterator[None]:
        """Shows the others that this worker is alive."""
        leaving = threading.Event()

        def beat() -> None:
            while not leaving.wait(registry.HEARTBEAT_SECONDS):
                with contextlib.suppress(OperationalError):
                    self._announce()

        self._announce()
        heart = threading.Thread(target=beat, daemon=True)
        heart.start()
        try:
            yield
        finally:
            leaving.set()
            heart.join()
            with self._database.write() as db:
                for job in db.scalars(select(Job).filter_by(worker_id=self.id)).all():
                    # Being asked to stop is not the job's fault.
                    job.attempts -= 1
                    _put_back(db, job, job.last_fault)
                db.execute(delete(WorkerRecord).filter_by(id=self.id))

    def work_once(self) -> bool:
        claim = jobs.claim_next(self._database, self.id, self._diagnosis.working_languages)
        if claim is None:
            return False
        with contextlib.suppress(ClaimLostError):
            try:
                _HANDLERS[claim.kind].perform(claim, self._engine)
            except (ClaimLostError, OperationalError):
                raise
            except Exception as error:
                with self._database.write() as db:
                    fault = f"{type(error).__name__}: {error}".encode(errors="replace")
                    _put_back(db, claim.job(db), readable(fault, 2000))
                _log.exception("The %s %d failed", claim.kind, claim.subject_id)
                time.sleep(_PAUSE_AFTER_FAULT_SECONDS)
        return True

    def recover(self) -> None:
        """Called between jobs, so a job that this worker still holds was dropped too."""
        with self._database.read() as db:
            if not self._abandoned(db):
                return
        with self._database.write() as db:
            for job in self._abandoned(db):
                _put_back(db, job, "Its worker stopped before it finished.")

    def _abandoned(self, db: Session) -> list[Job]:
        others = [worker.id for worker in registry.live_workers(db) if worker.id != self.id]
        return list(db.scalars(select(Job).where(Job.worker_id.is_not(None), Job.worker_id.not_in(others))))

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
    if handler.restart:
        handler.restart(db, job.subject_id)
