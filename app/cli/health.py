"""`sudija worker-health`, for a container's health check: a worker has no port that could be asked."""

import contextlib

from sqlalchemy.exc import DatabaseError

from app.cli.terminal import Status
from app.ground.settings import Settings
from app.queue import registry
from app.storage.database import Database


def check_worker() -> Status:
    with contextlib.closing(Database(Settings.read().url)) as database:
        try:
            with database.read() as db:
                count = sum(worker.machine == registry.this_machine() for worker in registry.live_workers(db))
        except DatabaseError as error:
            print(f"{database.name} cannot be used: {error.orig}")
            return Status.REJECTED
    print(f"Workers alive on this machine: {count}")
    return Status.FINE if count else Status.REJECTED
