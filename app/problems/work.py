"""A worker's hold on one operation."""

import contextlib
import io
from collections.abc import Iterator
from pathlib import Path

from pydantic import BaseModel
from sqlalchemy.orm import Session

from app.problems import editing, operations, versions
from app.problems.manifest import Manifest
from app.problems.models import Operation, Stage, Version
from app.queue import jobs
from app.queue.jobs import Claim
from app.storage import events, files
from checkers.messages import Message
from judge.engine import Engine
from judge.problem import Problem


class Work:
    def __init__(self, claim: Claim, engine: Engine) -> None:
        self.claim, self.engine, self.database = claim, engine, claim.database
        with self.database.read() as db:
            self.operation = db.get_one(Operation, claim.subject_id)

    def problem(self) -> Problem:
        assert self.operation.version_id
        return versions.for_engine(self.database, self.engine.cache, self.operation.version_id)

    def manifest(self) -> Manifest:
        with self.database.read() as db:
            return versions.manifest_of(db.get_one(Version, self.operation.version_id))

    def progress(self, activity: Message, done: int, total: int) -> None:
        """Also where work that was discarded meanwhile stops."""
        if activity != self.operation.activity or self.claim.progress_is_due():
            with self.claim.write(narrow=True) as db:
                self.operation = db.get_one(Operation, self.operation.id)
                self.operation.activity, self.operation.done, self.operation.total = activity, done, total
                events.announce(db, operations.topic(self.operation.id))

    def store(self, content: bytes | Path) -> str:
        """Kept until the operation is closed."""
        with open(content, "rb") if isinstance(content, Path) else io.BytesIO(content) as stream:
            return files.put_stream(self.database, stream, self.operation.holder)

    @contextlib.contextmanager
    def finish(
        self, report: BaseModel | None = None, narrow: bool = False
    ) -> Iterator[tuple[Session, Operation]]:
        with self.claim.finish(narrow) as db:
            operation = db.get_one(Operation, self.operation.id)
            operation.status, operation.done = Stage.READY, operation.total
            operation.report = report.model_dump(mode="json") if report else {}
            events.announce(db, operations.topic(operation.id))
            yield db, operation

    @contextlib.contextmanager
    def revising(self, note: Message, keeps: str | None = None) -> Iterator[Manifest]:
        """Ends the operation. What the block changes in the newest version becomes the next one.

        It `keeps` a file from `store`.
        """
        with self.finish() as (db, operation):
            assert operation.version
            slug = operation.version.problem.slug
            with editing.revising(db, slug, note, operation.author_id) as draft:
                yield draft
            if keeps:
                files.hold(db, keeps)
            operation.result = versions.current(db, slug)
            operations.close(db, operation, Stage.APPLIED)

    def pause(self, report: BaseModel) -> None:
        """Keeps what is done so far, and lets the rest wait for another turn in the queue."""
        with self.claim.write(narrow=True) as db:
            db.get_one(Operation, self.operation.id).report = report.model_dump(mode="json")
            job = self.claim.job(db)
            job.worker_id, job.claim, job.attempts = None, None, 0
            jobs.offer(db, job)

    def report(self, report: BaseModel) -> None:
        with self.finish(report, narrow=True):
            pass
