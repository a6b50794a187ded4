"""How SQLite is opened and copied."""

import contextlib
import sqlite3
from collections import Counter
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, create_engine, event
from sqlalchemy.exc import OperationalError

from checkers.messages import say
from judge.errors import InputError

# As in RHEL 9. It has no RETURNING, no DROP COLUMN and no -> operator.
_OLDEST = (3, 34)
# One for each of the web's threads: a new connection must parse the schema and fill its page cache.
_KEPT_CONNECTIONS = 40


def connect(path: Path, busy_seconds: int) -> Engine:
    if sqlite3.sqlite_version_info < _OLDEST:
        raise InputError(
            say(
                "Sudija needs SQLite {least} or later, and this Python has {found}. "
                "Use PostgreSQL or a newer system.",
                least=".".join(map(str, _OLDEST)),
                found=sqlite3.sqlite_version,
            )
        )
    _create(path)
    url = URL.create("sqlite", database=str(path))
    engine = create_engine(
        url,
        connect_args={"timeout": busy_seconds},
        pool_size=_KEPT_CONNECTIONS,
        pool_use_lifo=True,
        max_overflow=-1,
    )
    event.listen(engine, "connect", _configure)
    event.listen(engine, "begin", _begin)
    return _without_returning(engine)


def in_memory() -> Engine:
    return _without_returning(create_engine("sqlite://"))


def files_of(path: Path) -> list[Path]:
    return [path.with_name(path.name + suffix) for suffix in ("", "-wal", "-shm")]


def copy(path: Path, target: Path) -> None:
    """All that is committed, as one private file that appears only when it is whole."""
    partial = target.with_name(f"{target.name}.partial")
    partial.unlink(missing_ok=True)
    partial.touch(mode=0o600)
    try:
        with (
            contextlib.closing(sqlite3.connect(path)) as source,
            contextlib.closing(sqlite3.connect(partial)) as copied,
        ):
            source.backup(copied)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def broken_references(connection: Connection) -> Counter[str]:
    """How many rows of each table refer to a row that is not there. PostgreSQL never lets one be."""
    if connection.dialect.name != "sqlite":
        return Counter()
    return Counter(connection.exec_driver_sql("PRAGMA foreign_key_check").scalars())


def begin_reading(connection: Connection) -> None:
    """This does not touch the file and cannot fail, so it needs none of SQLAlchemy's handling."""
    driver = connection.connection.driver_connection
    if driver and not driver.in_transaction:
        driver.execute("BEGIN")


def blames_query(error: OperationalError) -> bool:
    return getattr(error.orig, "sqlite_errorcode", None) == sqlite3.SQLITE_ERROR


def _without_returning(engine: Engine) -> Engine:
    """The same statements on every version, so that what is tested on one holds on all."""
    dialect = engine.dialect
    dialect.insert_returning = dialect.update_returning = dialect.delete_returning = False
    return engine


def _create(path: Path) -> None:
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        # It holds the secret tests. SQLite gives its side files the same mode.
        if not path.exists():
            path.touch(mode=0o600)
    except PermissionError as error:
        reason = say(
            "This user may not write in {name}. Make that folder for them, or set SUDIJA_DATA_DIR.",
            name=str(path.parent),
        )
        raise InputError(reason) from error


def _configure(connection: sqlite3.Connection, _record: object) -> None:
    # The driver would begin transactions late, after the first reads.
    connection.isolation_level = None
    try:
        connection.execute("PRAGMA journal_mode = WAL")
    except sqlite3.OperationalError as error:
        # Of two processes that switch a new file at once, one fails without waiting. The other switches it.
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise
    for pragma in ("synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")


def _begin(connection: Connection) -> None:
    options = connection.get_execution_options()
    if options.get("changes_schema"):
        # This cannot be switched within a transaction, so the connection never goes back to the pool.
        connection.detach()
        connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
    if options.get("writes"):
        # A reader that turns into a writer fails at once if another wrote meanwhile; IMMEDIATE waits instead.
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    else:
        begin_reading(connection)
