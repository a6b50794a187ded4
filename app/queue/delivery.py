"""How a waiting job reaches a worker. Each step is part of the caller's transaction."""

from collections.abc import Collection
from datetime import timedelta

from sqlalchemy import bindparam, select, tuple_
from sqlalchemy.orm import Session

from app.queue.models import Job, Lane

ORDER = (Job.priority, Job.turn, Job.id)

# The jobs of one lane that have the same `needs`.
Queue = tuple[Lane, str]

_IN_QUEUES = tuple_(Job.lane, Job.needs).in_(bindparam("queues", expanding=True))
WAITING = select(Job).filter_by(worker_id=None).where(_IN_QUEUES).order_by(*ORDER)
_NEXT = WAITING.limit(1)


class Delivery:
    """On SQLite the table of jobs is the whole queue, so there is nothing to keep in step with it."""

    def __init__(self, db: Session) -> None:
        self._db = db
        # Of the job that was taken. With it, `remove_taken` need not search.
        self.ticket_id: int | None = None

    def take(self, queues: Collection[Queue], heartbeat_id: int | None) -> Job | None:
        return self._db.scalar(_NEXT, {"queues": list(queues)})

    def add(self, job: Job) -> None:
        pass

    def add_again(self, job: Job) -> None:
        """It was put back, or has changed its lane."""

    def add_missing(self) -> None:
        """A restored backup brings jobs that were never added. Not for a narrow transaction."""

    def misses_any(self, queues: Collection[Queue]) -> bool:
        """Whether `add_missing` may have something to do."""
        return False

    def remove(self, job: Job) -> None:
        pass

    def remove_taken(self, ticket_id: int) -> None:
        pass

    def beat(self, heartbeat_id: int | None) -> int | None:
        """Returns the id for the worker's next heartbeat."""
        return None

    def stalled(self, silence: timedelta) -> list[int]:
        """The ids of jobs whose worker has no recent heartbeat."""
        return []

    def forget_silent(self, silence: timedelta) -> None:
        pass
