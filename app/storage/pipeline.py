"""Saves round trips to PostgreSQL: a statement whose answer nobody reads travels with the next one."""

import contextlib
import weakref
from collections.abc import Callable, Sequence
from typing import Any

from sqlalchemy import Connection, Engine, event
from sqlalchemy.engine.default import DefaultExecutionContext

# The execution option of such a statement.
UNANSWERED = "unanswered"

_LOCK_NOT_AVAILABLE = "55P03"

Statement = tuple[str, Any]


class _Waiting:
    def __init__(self, opening: Sequence[str], tries: int) -> None:
        self.statements: list[Statement] = [(each, None) for each in opening]
        self.tries = tries


_transactions = weakref.WeakKeyDictionary[Connection, _Waiting]()


def begin(connection: Connection, opening: Sequence[str], tries: int) -> None:
    """Begins a transaction with its first question, which has `tries` at the locks that it waits for."""
    _transactions[connection] = _Waiting(opening, tries)


def is_lock_timeout(error: BaseException | None) -> bool:
    return getattr(error, "sqlstate", None) == _LOCK_NOT_AVAILABLE


def install(engine: Engine, after_lock_timeout: Callable[[], str]) -> None:
    """`after_lock_timeout` gives a statement that may free the lock."""
    driver_error = engine.dialect.loaded_dbapi.Error

    def send(cursor: Any, waiting: _Waiting, last: Statement) -> None:
        statements, tries, driver = waiting.statements, waiting.tries, cursor.connection
        # Later, the caller has acted on answers that a new transaction might not give.
        waiting.statements, waiting.tries = [], 1
        for tries_left in reversed(range(tries)):
            try:
                _in_one_trip(cursor, statements, last)
                return
            except driver_error as error:
                if not is_lock_timeout(error):
                    raise
                driver.rollback()
                driver.execute(after_lock_timeout())
                if not tries_left:
                    # Nothing more may be sent as if the transaction were still open.
                    driver.close()
                    raise

    @event.listens_for(engine, "do_execute")
    def execute(cursor: Any, statement: str, values: Any, context: DefaultExecutionContext) -> bool:
        if not (waiting := _transactions.get(context.root_connection)):
            return False
        if context.execution_options.get(UNANSWERED):
            waiting.statements.append((statement, values))
        else:
            send(cursor, waiting, (statement, values))
        return True

    @event.listens_for(engine, "do_execute_no_params")
    def execute_bare(cursor: Any, statement: str, context: DefaultExecutionContext) -> bool:
        return bool(execute(cursor, statement, None, context))

    @event.listens_for(engine, "do_executemany")
    def execute_many(cursor: Any, statement: str, rows: Any, context: DefaultExecutionContext) -> bool:
        if not (waiting := _transactions.get(context.root_connection)):
            return False
        if context.execution_options.get(UNANSWERED):
            waiting.statements += [(statement, values) for values in rows]
            return True
        if waiting.statements:
            send(cursor, waiting, waiting.statements.pop())
        return False

    @event.listens_for(engine, "commit")
    def commit(connection: Connection) -> None:
        if connection.invalidated or connection not in _transactions:
            return
        driver = connection.connection.dbapi_connection
        try:
            connection.exec_driver_sql("COMMIT")
        except Exception:
            # SQLAlchemy takes a transaction for ended once it has tried to commit.
            with contextlib.suppress(driver_error):
                engine.dialect.do_rollback(driver)  # type: ignore[arg-type]
            raise
        finally:
            _transactions.pop(connection, None)

    event.listen(engine, "rollback", lambda connection: _transactions.pop(connection, None))


def _in_one_trip(cursor: Any, statements: list[Statement], last: Statement) -> None:
    if not statements:
        cursor.execute(*last)
        return
    with cursor.connection.pipeline():
        for statement in statements:
            cursor.connection.execute(*statement)
        cursor.execute(*last)
