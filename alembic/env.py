"""Run by app.storage.migrations, which brings the connection, and by the alembic command."""

from alembic import context
from sqlalchemy import Connection

from app.ground.settings import Settings
from app.storage import sqlite, sqlite_batches  # noqa: F401 (Alembic finds its class)
from app.storage.database import Database
from app.storage.migrations import is_ours
from app.wiring.tables import METADATA


def migrate(connection: Connection) -> None:
    context.configure(
        connection=connection, target_metadata=METADATA, render_as_batch=True, include_name=is_ours
    )
    # Rows that someone broke by hand must not keep a database from its upgrade.
    before = sqlite.broken_references(connection)
    context.run_migrations()
    if broken := sqlite.broken_references(connection) - before:
        raise RuntimeError(f"The migration would leave rows of {min(broken)} that refer to missing ones.")


if given := context.config.attributes.get("connection"):
    migrate(given)
else:
    with Database(Settings.read().url).write(changes_schema=True) as db:
        migrate(db.connection())
