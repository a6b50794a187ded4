"""Run by app.storage.migrations, which brings the connection, and by the alembic command."""

from alembic import context
from sqlalchemy import Connection

from app.settings import Settings
from app.storage.database import Database
from app.storage.migrations import is_ours
from app.storage.schema import METADATA


def migrate(connection: Connection) -> None:
    # SQLite changes a table by copying it, which is what batches do.
    context.configure(
        connection=connection, target_metadata=METADATA, render_as_batch=True, include_name=is_ours
    )
    context.run_migrations()


if given := context.config.attributes.get("connection"):
    migrate(given)
else:
    with Database(Settings.read().url).write() as db:
        migrate(db.connection())
