"""How PostgreSQL is opened, and how its writers take turns."""

import importlib.util

from sqlalchemy import URL, Connection, Engine, create_engine, event
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.exc import DBAPIError, OperationalError

from checkers.messages import say
from judge.errors import InputError

# A writer that leaves the server waiting for this long loses its transaction, and so its turn.
STALL_SECONDS = 10

_WRITERS_LOCK = int.from_bytes(b"sudija")
_LOCK_NOT_AVAILABLE = "55P03"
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
        pool_pre_ping=True,
    )

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        if connection.get_execution_options().get("writes"):
            _begin_writing(connection, busy_seconds)
        else:
            connection.exec_driver_sql("BEGIN ISOLATION LEVEL REPEATABLE READ")

    event.listen(engine, "handle_error", _lost_connection_as_outage)
    _require_usable(engine, name_of(url))
    return engine


def blames_query(error: OperationalError) -> bool:
    # Class 54 is "program limit exceeded".
    return _state(error).startswith("54")


def _begin_writing(connection: Connection, busy_seconds: int) -> None:
    for rounds_left in reversed(range(max(1, busy_seconds // STALL_SECONDS))):
        try:
            # Not a snapshot, which would be taken before the wait for the lock.
            connection.exec_driver_sql(
                "BEGIN ISOLATION LEVEL READ COMMITTED;"
                f"SET LOCAL lock_timeout = '{STALL_SECONDS}s';"
                f"SET LOCAL idle_in_transaction_session_timeout = '{STALL_SECONDS}s';"
                f"SELECT pg_advisory_xact_lock({_WRITERS_LOCK})"
            )
            return
        except OperationalError as error:
            if _state(error) != _LOCK_NOT_AVAILABLE or not rounds_left:
                raise
        connection.exec_driver_sql("ROLLBACK")
        _end_stalled_writer(connection)


def _end_stalled_writer(connection: Connection) -> None:
    """The server's own timeout misses a client that stalls halfway through a statement or its answer."""
    connection.exec_driver_sql(
        "SELECT pg_terminate_backend(pid) FROM pg_locks JOIN pg_stat_activity USING (pid) "
        f"WHERE locktype = 'advisory' AND granted AND (classid::int8 << 32 | objid::int8) = {_WRITERS_LOCK} "
        "AND datname = current_database() AND usename = current_user AND wait_event_type = 'Client' "
        f"AND state_change < now() - interval '{STALL_SECONDS}s'"
    )


def _state(error: OperationalError) -> str:
    return getattr(error.orig, "sqlstate", None) or ""


def _lost_connection_as_outage(context: ExceptionContext) -> OperationalError | None:
    # The driver files the end of a stalled transaction under internal errors.
    if context.is_disconnect and context.sqlalchemy_exception and not context.is_pre_ping:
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
