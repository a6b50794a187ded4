"""How PostgreSQL is opened, and how its writers wait for each other.

Every writer holds one advisory lock: a narrow one shares it, and any other has it alone.
"""

import importlib.util
import select
import time
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.exc import DBAPIError, DisconnectionError, OperationalError

from app.storage import pipeline
from checkers.messages import say
from judge.errors import InputError

# A writer that leaves the server waiting for this long loses its transaction, and so its locks.
STALL_SECONDS = 10

_WRITERS_LOCK = int.from_bytes(b"sudija")
_FIRST_PATIENCE_SECONDS = 0.25
_LOOK_AGAIN_SECONDS = 0.05
_BURST_CONNECTIONS = 5
# A server that vanished without closing its connections is noticed within half a minute.
_DEFAULTS = {
    "application_name": "sudija",
    "connect_timeout": "10",
    "keepalives_idle": "10",
    "keepalives_interval": "5",
    "tcp_user_timeout": "30000",
}


def name_of(url: URL) -> str:
    return str(URL.create("postgresql", host=url.host, port=url.port, database=url.database))


def connect(url: URL, busy_seconds: int, connections: int) -> Engine:
    if not all(map(importlib.util.find_spec, ("psycopg", "procrastinate"))):
        raise InputError(say("PostgreSQL needs Sudija's extra “postgres”: pip install '.[postgres]'"))
    engine = create_engine(
        url.set(drivername="postgresql+psycopg", query={**_DEFAULTS, **url.query, "client_encoding": "utf8"}),
        # The driver begins nothing itself, so that `begin` takes one round trip.
        connect_args={"autocommit": True},
        pool_size=connections,
        max_overflow=_BURST_CONNECTIONS,
        pool_timeout=busy_seconds,
        pool_use_lifo=True,
    )

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        options = connection.get_execution_options()
        if options.get("narrow"):
            _begin_narrow(connection, busy_seconds)
        elif options.get("writes"):
            _begin_alone(connection, busy_seconds)
        elif not options.get("lone_query"):
            connection.exec_driver_sql("BEGIN ISOLATION LEVEL REPEATABLE READ")

    pipeline.install(engine, lambda: ending_stalled_holders(_WRITERS_LOCK))
    event.listen(engine, "checkout", _require_open)
    event.listen(engine, "handle_error", _lost_connection_as_outage)
    _require_usable(engine, name_of(url))
    return engine


def blames_query(error: OperationalError) -> bool:
    # Class 54 is "program limit exceeded".
    return _state(error).startswith("54")


def ending_stalled_holders(lock: int) -> str:
    """The server's own timeout misses a client that stalls halfway through a statement or its answer."""
    return f"SELECT pg_terminate_backend(pid) {_silent_holders(lock, STALL_SECONDS)}"


def _silent_holders(lock: int, seconds: float) -> str:
    return (
        "FROM pg_locks JOIN pg_stat_activity USING (pid) "
        f"WHERE locktype = 'advisory' AND granted AND (classid::int8 << 32 | objid::int8) = {lock} "
        "AND datname = current_database() AND usename = current_user AND wait_event_type = 'Client' "
        f"AND state_change < now() - interval '{seconds}s'"
    )


def _begin_narrow(connection: Connection, busy_seconds: int) -> None:
    # Not a snapshot, which would be taken before the wait for a lock. That wait outlasts a stalled holder.
    opening = (
        "BEGIN ISOLATION LEVEL READ COMMITTED",
        f"SELECT set_config('lock_timeout', '{STALL_SECONDS + 1}s', true), "
        f"set_config('idle_in_transaction_session_timeout', '{STALL_SECONDS}s', true), "
        f"pg_advisory_xact_lock_shared({_WRITERS_LOCK})",
    )
    pipeline.begin(connection, opening, tries=max(1, busy_seconds // STALL_SECONDS))


def _begin_alone(connection: Connection, busy_seconds: int) -> None:
    """All other writers queue behind one that waits here, so it steps aside while a holder is silent."""
    deadline, patience = time.monotonic() + busy_seconds, _FIRST_PATIENCE_SECONDS
    while True:
        try:
            connection.exec_driver_sql(
                "BEGIN ISOLATION LEVEL READ COMMITTED;"
                f"SET LOCAL idle_in_transaction_session_timeout = '{STALL_SECONDS}s';"
                f"SET LOCAL lock_timeout = '{patience}s';"
                f"SELECT pg_advisory_xact_lock({_WRITERS_LOCK});"
                f"SET LOCAL lock_timeout = '{STALL_SECONDS}s'"
            )
            return
        except OperationalError as error:
            if not pipeline.is_lock_timeout(error.orig):
                raise
            connection.exec_driver_sql("ROLLBACK")
            silent = f"SELECT pid {_silent_holders(_WRITERS_LOCK, patience)}"
            while time.monotonic() < deadline and connection.exec_driver_sql(silent).first():
                connection.exec_driver_sql(ending_stalled_holders(_WRITERS_LOCK))
                time.sleep(_LOOK_AGAIN_SECONDS)
            if time.monotonic() >= deadline:
                raise
        patience = min(2 * patience, STALL_SECONDS)


def _require_open(driver: Any, _record: object, _proxy: object) -> None:
    """A server says nothing to an idle connection but its goodbye. Looking for that costs no round trip."""
    if driver.closed:
        raise DisconnectionError
    socket = select.poll()
    socket.register(driver.fileno(), select.POLLIN)
    if socket.poll(0):
        raise DisconnectionError


def _state(error: OperationalError) -> str:
    return getattr(error.orig, "sqlstate", None) or ""


def _lost_connection_as_outage(context: ExceptionContext) -> OperationalError | None:
    # The driver files the end of a stalled transaction under internal errors.
    if context.is_disconnect and context.sqlalchemy_exception:
        return OperationalError(None, None, context.original_exception, connection_invalidated=True)
    return None


def _require_usable(engine: Engine, name: str) -> None:
    try:
        with engine.connect() as connection:
            encoding = connection.exec_driver_sql("SHOW server_encoding").scalar()
    except DBAPIError as error:
        reason = " ".join(str(error.orig).split())
        raise InputError(say("{name} cannot be reached: {error}", name=name, error=reason)) from None
    if encoding != "UTF8":
        engine.dispose()
        raise InputError(say("{name} must be created with the encoding UTF8.", name=name))
