"""On PostgreSQL, Procrastinate orders the jobs, hands them out and watches the workers' heartbeats.

Our worker calls its job manager, and not its worker loop, which stops when the database restarts and
settles a job in a transaction of its own. This way a job is fetched with its claim and ends with its result.
"""

import functools
from collections.abc import Callable, Collection, Coroutine
from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING, Any, TypeVar

from sqlalchemy import bindparam, select
from sqlalchemy.orm import Session

from app.queue.delivery import WAITING, Delivery, Queue
from app.queue.models import Job
from app.storage.pipeline import UNANSWERED

# Procrastinate is installed only with the extra "postgres", so it is imported where it is used.
if TYPE_CHECKING:
    from procrastinate import BaseConnector
    from procrastinate.jobs import Job as Ticket

Result = TypeVar("Result")

_TURNS = 1_000_000
# Not this machine's "now", which may be ahead of the database's.
_AT_ONCE = datetime.fromtimestamp(0, UTC)
_UNCLAIMED = select(Job).filter_by(id=bindparam("job"), worker_id=None).with_for_update()


class ProcrastinateDelivery(Delivery):
    """A ticket is Procrastinate's job. Its queueing lock is the id of ours, which so has one at most."""

    def __init__(self, db: Session) -> None:
        from procrastinate.manager import JobManager

        super().__init__(db)
        self._manager = JobManager(_connector_class()(db))

    def take(self, queues: Collection[Queue], heartbeat_id: int | None) -> Job | None:
        names = list(map(_name, queues))
        # With no id, the job counts as stalled from the start.
        while ticket := _done(self._manager.fetch_job(names, heartbeat_id)):  # type: ignore[arg-type]
            if job := self._db.scalar(_UNCLAIMED, {"job": _job_id(ticket)}):
                self.ticket_id = ticket.id
                return job
            self._delete(ticket)
        return None

    def add(self, job: Job) -> None:
        from procrastinate.jobs import Job as Ticket

        self._db.flush()
        ticket = Ticket(
            task_name=job.kind.value,
            task_kwargs={"job": job.id},
            queue=_name((job.lane, job.needs)),
            # There, higher goes first.
            priority=-(job.priority * _TURNS + min(job.turn, _TURNS - 1)),
            lock=None,
            queueing_lock=str(job.id),
        )
        self._manager.defer_job(ticket)

    def add_again(self, job: Job) -> None:
        if ticket := self._ticket(job, "doing"):
            _done(self._manager.retry_job(ticket, _AT_ONCE, queue=_name((job.lane, job.needs))))
        else:
            self.remove(job)
            self.add(job)

    def add_missing(self) -> None:
        known = set(map(_job_id, self._manager.list_jobs(status="todo")))
        for job_id in sorted(set(self._db.scalars(select(Job.id).filter_by(worker_id=None))) - known):
            self.add(self._db.get_one(Job, job_id))

    def misses_any(self, queues: Collection[Queue]) -> bool:
        if not (waiting := self._db.scalars(WAITING, {"queues": list(queues)}).all()):
            return False
        known = {
            _job_id(ticket) for queue in queues for ticket in self._manager.list_jobs(queue=_name(queue))
        }
        return any(job.id not in known for job in waiting)

    def remove(self, job: Job) -> None:
        if ticket := self._ticket(job, "doing") or self._ticket(job, "todo"):
            self._delete(ticket)

    def remove_taken(self, ticket_id: int) -> None:
        from procrastinate.jobs import Status

        _done(self._manager.finish_job_by_id_async(ticket_id, Status.SUCCEEDED, delete_job=True))

    def beat(self, heartbeat_id: int | None) -> int:
        if heartbeat_id is None:
            return _done(self._manager.register_worker())
        _done(self._manager.update_heartbeat(heartbeat_id))
        return heartbeat_id

    def stalled(self, silence: timedelta) -> list[int]:
        tickets = _done(self._manager.get_stalled_jobs(seconds_since_heartbeat=silence.total_seconds()))
        return list(map(_job_id, tickets))

    def forget_silent(self, silence: timedelta) -> None:
        _done(self._manager.prune_stalled_workers(silence.total_seconds()))

    def _ticket(self, job: Job, status: str) -> "Ticket | None":
        # Only with a status can the search use an index.
        return next(iter(self._manager.list_jobs(queueing_lock=str(job.id), status=status)), None)

    def _delete(self, ticket: "Ticket") -> None:
        assert ticket.id
        self.remove_taken(ticket.id)


@functools.cache
def _connector_class() -> Callable[[Session], "BaseConnector"]:
    from procrastinate import BaseConnector
    from psycopg.types.json import Jsonb

    def adapted(value: object) -> object:
        if isinstance(value, list | tuple):
            return (list if isinstance(value, list) else tuple)(map(adapted, value))
        return Jsonb(value) if isinstance(value, dict) else value

    class Connector(BaseConnector):
        """Sends every query through the session's connection, to share its transaction and errors."""

        def __init__(self, db: Session) -> None:
            self._db = db

        def get_sync_connector(self) -> BaseConnector:
            return self

        def execute_query_all(self, query: str, **arguments: Any) -> list[dict[str, Any]]:
            values = {name: adapted(value) for name, value in arguments.items()}
            return list(map(dict, self._db.connection().exec_driver_sql(query, values).mappings()))

        async def execute_query_all_async(self, query: str, **arguments: Any) -> list[dict[str, Any]]:
            return self.execute_query_all(query, **arguments)

        async def execute_query_one_async(self, query: str, **arguments: Any) -> dict[str, Any]:
            return self.execute_query_all(query, **arguments)[0]

        async def execute_query_async(self, query: str, **arguments: Any) -> None:
            self._db.connection().exec_driver_sql(query, arguments, {UNANSWERED: True})

    return Connector


def _done(call: Coroutine[Any, Any, Result]) -> Result:
    """The manager's methods are coroutines, but on our connector they never suspend."""
    try:
        call.send(None)
    except StopIteration as returned:
        result: Result = returned.value
        return result
    raise RuntimeError("Procrastinate waited for something other than the database.")


def _name(queue: Queue) -> str:
    return " ".join(queue).strip()


def _job_id(ticket: "Ticket") -> int:
    return int(ticket.queueing_lock or 0)
