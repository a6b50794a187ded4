"""How an idle worker waits for a job."""

import contextlib
import hashlib
from collections.abc import Collection, Iterator
from typing import Any

from app.queue.models import Lane
from app.storage import events, postgres
from app.storage.database import Database


@contextlib.contextmanager
def turn_to_listen(
    database: Database, lane: Lane, languages: Collection[str], seconds: float
) -> Iterator[events.Feed | None]:
    """Of the workers that are alike, one listens and the rest sleep in line, so a job does not wake them all.

    Gives None if the turn has not come within `seconds`. On SQLite, which has few workers, all listen.
    """
    if not database.is_postgres:
        yield events.Feed(database)
        return
    line = int.from_bytes(hashlib.sha256(" ".join([lane, *sorted(languages)]).encode()).digest()[:7])
    # From the pool, which the lane does not need while it is idle.
    with (
        events.driver_errors(database.engine),
        contextlib.closing(database.engine.raw_connection()) as pooled,
    ):
        driver: Any = pooled.dbapi_connection
        try:
            if _listens_within(driver, line, seconds):
                yield events.Feed(database, driver)
                driver.execute("UNLISTEN *; SELECT pg_advisory_unlock_all()")
            else:
                driver.execute(postgres.ending_stalled_holders(line))
                yield None
        except BaseException:
            # Only that is sure to end the turn.
            pooled.invalidate()
            raise


def _listens_within(driver: Any, line: int, seconds: float) -> bool:
    # The block keeps each timeout out of the server's log.
    driver.execute(
        f"DO $$ BEGIN SET LOCAL lock_timeout = '{max(seconds, 0.01):.3f}s'; PERFORM pg_advisory_lock({line});"
        f"LISTEN {events.CHANNEL}; EXCEPTION WHEN lock_not_available THEN END $$",
        prepare=False,
    )
    if driver.execute("SELECT pg_listening_channels()").fetchone():
        return True
    # The lock may have been granted in the very moment of the timeout.
    driver.execute("SELECT pg_advisory_unlock_all()")
    return False
