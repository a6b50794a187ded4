"""Our tables as they are at some revision. The models know only the newest, and a backup may be older."""

from alembic.config import Config
from sqlalchemy import Connection, MetaData, Table, func, inspect, select, text

from app.storage import editions, migrations, sqlite

VERSION_TABLE = "alembic_version"


def tables(connection: Connection, config: Config, revision: str) -> list[Table]:
    """Each after those that it refers to. Ours are those that the migrations make in an empty database."""
    scratch = sqlite.in_memory()
    with scratch.begin() as empty:
        migrations.migrate(empty, config, revision)
        names = set(inspect(empty).get_table_names()) - {VERSION_TABLE, editions.TABLE}
    scratch.dispose()
    found = MetaData()
    found.reflect(connection, only=sorted(names))
    return found.sorted_tables


def last_id(connection: Connection, table: Table) -> int:
    if (column := table.autoincrement_column) is None:
        return 0
    if connection.dialect.name == "postgresql":
        counted = "SELECT pg_sequence_last_value(pg_get_serial_sequence(:table, :column))"
    else:
        counted = "SELECT seq FROM sqlite_sequence WHERE name = :table"
    given_out = connection.scalar(text(counted), {"table": table.name, "column": column.name})
    return max(given_out or 0, connection.scalar(select(func.max(column))) or 0)


def continue_ids(connection: Connection, table: Table, last: int) -> None:
    if (column := table.autoincrement_column) is None or not last:
        return
    values = {"table": table.name, "column": column.name, "last": last}
    if connection.dialect.name == "postgresql":
        connection.execute(text("SELECT setval(pg_get_serial_sequence(:table, :column), :last)"), values)
        return
    connection.execute(text("DELETE FROM sqlite_sequence WHERE name = :table"), values)
    # SQLite's other tables go on from their highest row.
    counting = "SELECT name, :last FROM sqlite_master WHERE name = :table AND sql LIKE '%AUTOINCREMENT%'"
    connection.execute(text(f"INSERT INTO sqlite_sequence {counting}"), values)
