import contextlib
import sqlite3
from collections.abc import Iterator
from pathlib import Path

from sqlalchemy import URL, Connection, create_engine, event, make_url
from sqlalchemy.engine.interfaces import DBAPICursor
from sqlalchemy.exc import ArgumentError
from sqlalchemy.orm import Session

from checkers.messages import say
from judge.errors import InputError

_BUSY_SECONDS = 30


class Database:
    """Transactions that write run one at a time, so what one of them has read stays true until it ends."""

    def __init__(self, url: str | URL) -> None:
        try:
            parsed = make_url(url)
        except ArgumentError:
            parsed = None
        if not parsed or parsed.get_backend_name() != "sqlite" or parsed.database in (None, "", ":memory:"):
            raise InputError(
                say("SUDIJA_DATABASE_URL must name an SQLite file: sqlite:////path/to/sudija.db")
            )
        self.path = Path(str(parsed.database)).absolute()
        self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        # It holds the secret tests. SQLite gives its side files the same mode.
        if not self.path.exists():
            self.path.touch(mode=0o600)
        self.engine = create_engine(parsed, connect_args={"timeout": _BUSY_SECONDS}, max_overflow=-1)
        event.listen(self.engine, "connect", _configure)
        event.listen(self.engine, "begin", _begin)
        self._writing = self.engine.execution_options(writes=True)

    @property
    def files(self) -> list[Path]:
        return [self.path.with_name(self.path.name + suffix) for suffix in ("", "-wal", "-shm")]

    @contextlib.contextmanager
    def read(self) -> Iterator[Session]:
        with Session(self.engine) as db:
            yield db

    @contextlib.contextmanager
    def write(self) -> Iterator[Session]:
        """Committed, and on the disk, when the block ends without an error."""
        with Session(self._writing, expire_on_commit=False) as db, db.begin():
            yield db

    @contextlib.contextmanager
    def raw(self) -> Iterator[DBAPICursor]:
        """Outside any transaction, so that each query sees the latest commit."""
        with contextlib.closing(self.engine.raw_connection()) as connection:
            yield connection.cursor()

    def close(self) -> None:
        self.engine.dispose()


def _configure(connection: sqlite3.Connection, _record: object) -> None:
    # The driver would begin transactions late, after the first reads.
    connection.isolation_level = None
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")


def _begin(connection: Connection) -> None:
    # A reader that turns into a writer fails at once if another wrote meanwhile; IMMEDIATE waits instead.
    connection.exec_driver_sql(
        "BEGIN IMMEDIATE" if connection.get_execution_options().get("writes") else "BEGIN"
    )
