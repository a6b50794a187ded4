import contextlib
import threading
from collections.abc import Callable, Hashable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError
from sqlalchemy.orm import Session

from app.storage import postgres, prepared, sqlite
from checkers.messages import say
from judge.errors import InputError

CONNECTIONS = 10

_BUSY_SECONDS = 30
_ANSWERS = "answers"

Answer = TypeVar("Answer")


class Database:
    """A transaction that writes runs alone, so what it has read stays true, unless it asks to be narrow.

    `name` may be shown: it has no password. `path` is None on PostgreSQL, where `connections` stay open.
    Whatever keeps the database from answering is raised as an OperationalError.
    """

    def __init__(self, url: str | URL, connections: int = CONNECTIONS) -> None:
        parsed = _parse(url)
        self.is_postgres = parsed.get_backend_name() != "sqlite"
        self.path = None if self.is_postgres else Path(str(parsed.database)).absolute()
        if self.path:
            self.name, self.engine = str(self.path), sqlite.connect(self.path, _BUSY_SECONDS)
        else:
            self.name = postgres.name_of(parsed)
            self.engine = postgres.connect(parsed, _BUSY_SECONDS, connections)
        self._lone = self.engine.execution_options(lone_query=True) if self.is_postgres else self.engine
        self._writing = self.engine.execution_options(writes=True)
        # Threads queue here, so that waiting costs no connection and a stalled process has one turn at most.
        self._turn = threading.Semaphore()
        self._narrow = self._writing.execution_options(narrow=True)
        # So that writers who wait for a lock leave some connections to the readers.
        self._narrow_turns = threading.Semaphore(connections) if self.is_postgres else self._turn

    @property
    def files(self) -> list[Path]:
        return sqlite.files_of(self.path) if self.path else []

    @contextlib.contextmanager
    def read(self) -> Iterator[Session]:
        """All of its queries see the database as it was at the first one."""
        if self.is_postgres:
            with _busy_as_outage(), Session(self.engine, info={_ANSWERS: {}}) as db:
                yield db
            return
        # Begun here, because a page that asks only prepared queries never makes the session begin.
        with self.engine.connect() as connection, Session(connection, info={_ANSWERS: {}}) as db:
            sqlite.begin_reading(connection)
            yield db

    def rows(self, query: prepared.Query, **values: object) -> Sequence[Any]:
        """One prepared query by itself, which saves beginning and ending a transaction."""
        with _busy_as_outage(), self._lone.connect() as connection:
            return prepared.rows(connection, query, **values)

    @contextlib.contextmanager
    def write(self, changes_schema: bool = False, narrow: bool = False) -> Iterator[Session]:
        """Committed, and on the disk, when the block ends without an error.

        With `changes_schema`, SQLite neither checks foreign keys nor deletes in cascade.

        On PostgreSQL, `narrow` transactions run beside each other, though never beside one that is not.
        Each must lock the rows that it depends on, in this order: a job, a user, rates, files.
        """
        engine, turn = (self._narrow, self._narrow_turns) if narrow else (self._writing, self._turn)
        if changes_schema:
            engine = engine.execution_options(changes_schema=True)
        with _busy_as_outage():
            if not turn.acquire(timeout=_BUSY_SECONDS):
                raise PoolTimeoutError("Another transaction has been writing for too long.")
            try:
                with Session(engine, expire_on_commit=False) as db, db.begin():
                    yield db
            finally:
                turn.release()

    def close(self) -> None:
        self.engine.dispose()


def asked_once(db: Session, question: Hashable, ask: Callable[[], Answer]) -> Answer:
    """A reading transaction would get the same answer again. One that writes asks each time."""
    answers: dict[Hashable, Answer] = db.info.get(_ANSWERS, {})
    if question not in answers:
        answers[question] = ask()
    return answers[question]


def as_reader(db: Session) -> Session:
    """Within a writing transaction, a session that is given what readers remember, and may change nothing.

    It is for the tables that have editions, which no narrow transaction writes.
    """
    return Session(db.connection(), info={_ANSWERS: {}})


def only_reads(db: Session) -> bool:
    return _ANSWERS in db.info


def too_new(name: str) -> InputError:
    return InputError(say("{name} was made by a newer Sudija. Upgrade Sudija.", name=name))


def on_postgres(db: Session) -> bool:
    return db.get_bind().dialect.name == "postgresql"


def is_outage(error: BaseException) -> bool:
    """The database is away, busy or full, so the same request may work later."""
    if not isinstance(error, OperationalError):
        return False
    return error.connection_invalidated or not (sqlite.blames_query(error) or postgres.blames_query(error))


@contextlib.contextmanager
def _busy_as_outage() -> Iterator[None]:
    try:
        yield
    except PoolTimeoutError as error:
        raise OperationalError(None, None, error) from error


def _parse(url: str | URL) -> URL:
    with contextlib.suppress(ArgumentError, ValueError):
        parsed = make_url(url)
        if parsed.get_backend_name() == "sqlite" and parsed.database not in (None, "", ":memory:"):
            return parsed
        if parsed.get_backend_name() in ("postgresql", "postgres"):
            # The rest of such a password would be taken for the host, and shown.
            if isinstance(url, str) and url.count("@") > 1:
                raise InputError(say("In SUDIJA_DATABASE_URL, write an @ in the name or password as %40."))
            return parsed
    raise InputError(
        say(
            "SUDIJA_DATABASE_URL must be like sqlite:////path/to/sudija.db "
            "or postgresql://user:password@host/database."
        )
    )
