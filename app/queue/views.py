from datetime import datetime
from typing import Literal

from pydantic import BaseModel
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.operations.models import Kind, Operation
from app.paging import PAGE_SIZE
from app.queue import jobs, registry
from app.queue.models import Job, JobKind, Priority
from app.submissions.models import Judgement
from judge.diagnosis import Diagnosis
from judge.verdicts import Verdict


class JobView(BaseModel):
    """`subject` is the number of the submission or of the operation."""

    kind: Kind | Literal["judgement"]
    subject: int
    rejudge: bool
    language: str | None
    running: bool
    attempts: int
    last_fault: str
    created_at: datetime


class WorkerView(BaseModel):
    host: str
    pid: int
    busy: bool
    seen_at: datetime
    diagnosis: Diagnosis


class QueueView(BaseModel):
    waiting: int
    running: int
    judge_errors: int
    next_jobs: list[JobView]
    workers: list[WorkerView]


def overview(db: Session) -> QueueView:
    busy = db.scalars(select(Job.worker_id).where(Job.worker_id.is_not(None))).all()
    first = db.scalars(select(Job).order_by(Job.worker_id.is_(None), *jobs.ORDER).limit(PAGE_SIZE))
    return QueueView(
        waiting=db.execute(select(func.count(Job.id))).scalar_one() - len(busy),
        running=len(busy),
        judge_errors=judge_errors(db),
        next_jobs=[_job_view(db, job) for job in first],
        workers=[
            WorkerView.model_validate(
                {"busy": worker.id in busy}
                | {name: getattr(worker, name) for name in ("host", "pid", "seen_at", "diagnosis")}
            )
            for worker in registry.live_workers(db)
        ],
    )


def judge_errors(db: Session) -> int:
    return db.execute(
        select(func.count(Judgement.id)).filter_by(latest=True, verdict=Verdict.JE)
    ).scalar_one()


def _job_view(db: Session, job: Job) -> JobView:
    is_judgement = job.kind is JobKind.JUDGEMENT
    return JobView(
        kind="judgement" if is_judgement else db.get_one(Operation, job.subject_id).kind,
        subject=db.get_one(Judgement, job.subject_id).submission_id if is_judgement else job.subject_id,
        rejudge=job.priority == Priority.REJUDGE,
        language=job.language,
        running=job.worker_id is not None,
        attempts=job.attempts,
        last_fault=job.last_fault,
        created_at=job.created_at,
    )
