"""SQLite changes a table by copying it, dropping the old one and renaming the copy: Alembic's batch mode.

Alembic builds the copy from what SQLAlchemy can read of the table. This adds what it cannot.
"""

from typing import Any

from alembic.ddl.sqlite import SQLiteImpl
from alembic.operations.batch import ApplyBatchImpl
from sqlalchemy import Connection, String, Table, text


class FaithfulBatches(SQLiteImpl):
    """Alembic takes the last class that was defined for a dialect."""

    __dialect__ = "sqlite"

    def prep_table_for_batch(self, batch_impl: ApplyBatchImpl, table: Table) -> None:
        connection, copy = self.connection, batch_impl.new_table
        assert connection is not None
        assert copy is not None
        if connection.scalar(text("PRAGMA foreign_keys")):
            raise RuntimeError(
                f"Dropping {table.name} would delete the rows that refer to it. "
                "Migrate within Database.write(changes_schema=True)."
            )
        names = {"table": table.name, "copy": copy.name}
        counting = text("SELECT 1 FROM sqlite_master WHERE name = :table AND sql LIKE '%AUTOINCREMENT%'")
        if connection.scalar(counting, names):
            copy.dialect_options["sqlite"]["autoincrement"] = True
            # Or the copy would go on from its highest row, and give out a deleted row's id again.
            connection.execute(text("UPDATE sqlite_sequence SET name = :copy WHERE name = :table"), names)
        triggers = text("SELECT sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name = :table")
        self._triggers = connection.scalars(triggers, names).all()
        for name, collation in _collations(connection, table).items():
            column = batch_impl.columns.get(name)
            if column is not None and isinstance(column.type, String) and not column.type.collation:
                column.type = column.type.adapt(type(column.type), collation=collation)

    def rename_table(self, *arguments: Any, **named: Any) -> None:
        """The last step of a batch. The old table has taken its triggers with it."""
        super().rename_table(*arguments, **named)
        for trigger in vars(self).pop("_triggers", ()):
            assert self.connection is not None
            self.connection.exec_driver_sql(trigger)


def _collations(connection: Connection, table: Table) -> dict[str, str]:
    """SQLite tells a column's collation only through an index on it."""
    quote = connection.dialect.identifier_preparer.quote
    columns = ", ".join(quote(column.name) for column in table.c)
    connection.exec_driver_sql(f"CREATE INDEX _collations ON {quote(table.name)} ({columns}) WHERE 0")
    unusual = text("SELECT name, coll FROM pragma_index_xinfo('_collations') WHERE coll != 'BINARY'")
    found = {row.name: row.coll for row in connection.execute(unusual)}
    connection.exec_driver_sql("DROP INDEX _collations")
    return found
