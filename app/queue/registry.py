"""Which workers are alive."""

import dataclasses
import functools
import os
import socket
from datetime import timedelta
from pathlib import Path

import psutil
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.queue.models import WorkerRecord
from app.storage.columns import now
from judge.diagnosis import Diagnosis

HEARTBEAT_SECONDS = 4
SILENCE_LIMIT = timedelta(seconds=20)


def announce(db: Session, worker_id: str, diagnosis: Diagnosis) -> None:
    db.merge(
        WorkerRecord(
            id=worker_id,
            host=socket.gethostname(),
            machine=_this_machine(),
            pid=os.getpid(),
            languages=diagnosis.working_languages,
            diagnosis=dataclasses.asdict(diagnosis),
            seen_at=now(),
        )
    )


def live_workers(db: Session) -> list[WorkerRecord]:
    return [
        worker for worker in db.scalars(select(WorkerRecord).order_by(WorkerRecord.pid)) if _is_alive(worker)
    ]


def live_languages(db: Session) -> set[str]:
    return {language for worker in live_workers(db) for language in worker.languages}


def _is_alive(worker: WorkerRecord) -> bool:
    if now() - worker.seen_at > SILENCE_LIMIT:
        return False
    if worker.machine != _this_machine():
        return True
    # A neighbour's death shows at once, so judging resumes as soon as the service restarts.
    try:
        return psutil.Process(worker.pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
    except psutil.AccessDenied:
        return True


@functools.cache
def _this_machine() -> str:
    return f"{Path('/proc/sys/kernel/random/boot_id').read_text().strip()} {os.readlink('/proc/self/ns/pid')}"
