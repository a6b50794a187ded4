"""Runs the few queries that every page asks straight on SQLite's driver.

SQLite answers them in microseconds, and SQLAlchemy would take ten times as long to pass them on.
"""

import collections
import functools
import sqlite3
from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import Connection, Dialect, Select
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import Session

Query = Select[*tuple[Any, ...]]


def rows(db: Session | Connection, query: Query, **values: object) -> Sequence[Any]:
    """As named tuples. The query must be built once, and have neither objects nor lists of values."""
    source = db.bind if isinstance(db, Session) else db
    if not isinstance(source, Connection) or source.dialect.name != "sqlite":
        return db.execute(query, values).all()
    driver = source.connection.driver_connection
    assert driver is not None
    return _plan(query, source.dialect).run(driver, values)


class _Plan:
    def __init__(self, query: Query, dialect: Dialect) -> None:
        compiled, columns = query.compile(dialect=dialect), query.selected_columns
        binds = [compiled.binds[name] for name in compiled.positiontup or ()]
        self._sql = compiled.string
        self._binds = [(each, each.type.dialect_impl(dialect).bind_processor(dialect)) for each in binds]
        readers = (each.type.dialect_impl(dialect).result_processor(dialect, None) for each in columns)
        self._readers = [(index, read) for index, read in enumerate(readers) if read]
        row = collections.namedtuple("Row", columns.keys(), rename=True)  # type: ignore[misc]
        self._row = functools.partial(tuple.__new__, row)

    def run(self, driver: sqlite3.Connection, values: Mapping[str, object]) -> list[Any]:
        written = []
        for bind, write in self._binds:
            value = values[bind.key] if bind.required else bind.effective_value
            written.append(write(value) if write else value)
        try:
            found = driver.execute(self._sql, written).fetchall()
        except sqlite3.OperationalError as error:
            raise OperationalError(self._sql, None, error) from error
        if self._readers:
            found = list(map(list, found))
            for row in found:
                for index, read in self._readers:
                    row[index] = read(row[index])
        return list(map(self._row, found))


_plan = functools.lru_cache(500)(_Plan)
