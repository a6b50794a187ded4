"""Restarts the queue in a restored database, which none of the old workers will ever see."""

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from app.queue import jobs
from app.queue.models import Job, WorkerRecord


def after_restore(db: Session) -> None:
    db.execute(delete(WorkerRecord))
    for job in db.scalars(select(Job).order_by(Job.id)).all():
        if job.worker_id:
            # Being backed up is not the job's fault.
            job.worker_id, job.claim, job.attempts = None, None, job.attempts - 1
            jobs.handlers()[job.kind].restart(db, job.subject_id)
        jobs.offer(db, job)
