"""Copies a whole database to a file, and such a file into an empty database of either kind."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal

from alembic.config import Config
from sqlalchemy import (
    JSON,
    Column,
    Connection,
    DateTime,
    LargeBinary,
    Table,
    Text,
    cast,
    literal,
    select,
    sql,
)
from sqlalchemy.exc import OperationalError, StatementError
from sqlalchemy.orm import Session

from app.storage import backup_file, backup_schema, editions, migrations, queue_schema, sqlite
from app.storage.backup_file import Header, Reader, Section
from app.storage.columns import now
from app.storage.database import Database
from checkers.messages import say
from judge.errors import InputError

_ROWS_AT_ONCE = 200
_BYTES_AT_ONCE = 4 << 20


def write(database: Database, path: Path, config: Config | None = None) -> None:
    """From one reading transaction, which holds up no writer. The database is never upgraded for it."""
    config, path = config or migrations.configuration(), path.resolve()
    if path in [each.resolve() for each in database.files]:
        raise InputError(say("{name} exists and is not a backup, so it was left alone.", name=str(path)))
    with database.read() as db:
        connection = db.connection()
        revision = migrations.known_revision(connection, config, database.name)
        if revision is None:
            raise InputError(say("{name} holds no data of Sudija.", name=database.name))
        with backup_file.writing(path, Header(revision=revision, made_at=now())) as writer:
            for table in backup_schema.tables(connection, config, revision):
                kinds = {column.name: _kind(column) for column in table.c}
                last_id = backup_schema.last_id(connection, table)
                # JSON goes as its text, and so comes back just as it was.
                columns = (cast(each, Text) if isinstance(each.type, JSON) else each for each in table.c)
                query = select(*columns).order_by(*table.primary_key)
                at_once = 1 if "binary" in kinds.values() else _ROWS_AT_ONCE
                with connection.execute(query.execution_options(yield_per=at_once)) as rows:
                    writer.add(Section(table=table.name, columns=kinds, last_id=last_id), rows)


def restore(
    database: Database, path: Path, resume: Callable[[Session], None], config: Config | None = None
) -> Header:
    """One transaction: the backup's own schema, its rows, the migrations since then, and `resume`."""
    config = config or migrations.configuration()
    with backup_file.reading(path) as reader:
        revision = reader.header.revision
        migrations.require_known(config, revision, str(path))
        with database.write(changes_schema=True) as db:
            connection = db.connection()
            _drop_empty_schema(connection, config, database.name)
            migrations.migrate(connection, config, revision)
            _load(connection, reader, backup_schema.tables(connection, config, revision))
            migrations.migrate(connection, config, "head")
            if database.is_postgres:
                queue_schema.upgrade(db, database.name)
                # Until it has figures, the planner takes every table for a tiny one.
                connection.exec_driver_sql("ANALYZE")
            resume(db)
    return reader.header


def _drop_empty_schema(connection: Connection, config: Config, name: str) -> None:
    if (revision := migrations.known_revision(connection, config, name)) is None:
        return
    tables = backup_schema.tables(connection, config, revision)
    if any(connection.scalar(select(literal(1)).select_from(table).limit(1)) for table in tables):
        raise InputError(
            say(
                "{name} is not empty. Name a new database in SUDIJA_DATABASE_URL or SUDIJA_DATA_DIR.",
                name=name,
            )
        )
    for table in reversed(tables):
        table.drop(connection)
    for bookkeeping in (backup_schema.VERSION_TABLE, editions.TABLE):
        connection.exec_driver_sql(f"DROP TABLE IF EXISTS {bookkeeping}")


def _load(connection: Connection, reader: Reader, tables: list[Table]) -> None:
    waiting = {table.name: table for table in tables}
    for section in reader.sections():
        table = waiting.pop(section.table, None)
        if table is None or section.columns != {column.name: _kind(column) for column in table.c}:
            raise ValueError(f"its table {section.table} is not as its revision has it")
        try:
            _load_rows(connection, reader, section, table)
        except OperationalError:
            raise
        except StatementError as error:
            # The rest of the message would show the row, which may hold a password's hash.
            raise ValueError(f"{section.table}: {str(error.orig).splitlines()[0]}") from None
        backup_schema.continue_ids(connection, table, section.last_id)
    if waiting:
        raise ValueError(f"it lacks the table {min(waiting)}")
    if broken := sqlite.broken_references(connection):
        raise ValueError(f"{min(broken)}: a row refers to one that is missing")


def _load_rows(connection: Connection, reader: Reader, section: Section, table: Table) -> None:
    columns = (sql.column(each.name, None if isinstance(each.type, JSON) else each.type) for each in table.c)
    insertion = sql.table(table.name, *columns).insert()
    rows, held = [], 0
    for row, size in reader.rows(section):
        rows.append(row)
        held += size
        if held >= _BYTES_AT_ONCE or len(rows) >= _ROWS_AT_ONCE:
            connection.execute(insertion, rows)
            rows, held = [], 0
    if rows:
        connection.execute(insertion, rows)


def _kind(column: Column[Any]) -> Literal["plain", "time", "binary"]:
    kind = column.type.as_generic()
    return "time" if isinstance(kind, DateTime) else "binary" if isinstance(kind, LargeBinary) else "plain"
