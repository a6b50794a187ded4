"""Brings a database to the current schema. Nothing else makes or changes one."""

import sqlite3
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection

from app.storage import editions, queue_schema, sqlite
from app.storage.database import Database, too_new
from checkers.messages import say
from judge.errors import InputError

_APP = Path(__file__).parent.parent
# In a wheel the folder is inside the package, where it cannot shadow the alembic library.
_SCRIPTS = (_APP / "_data" if (_APP / "_data").is_dir() else _APP.parent) / "alembic"


def configuration() -> Config:
    config = Config()
    config.set_main_option("script_location", str(_SCRIPTS).replace("%", "%%"))
    return config


def upgrade(database: Database, config: Config | None = None) -> None:
    """One writing transaction: processes that start together take turns, and a failure changes nothing."""
    config = config or configuration()
    with database.write(changes_schema=True) as db:
        current = known_revision(db.connection(), config, database.name)
        if current != ScriptDirectory.from_config(config).get_current_head():
            if current and database.path:
                _keep_copy(database.path, current)
            migrate(db.connection(), config, "head")
        if database.is_postgres:
            queue_schema.upgrade(db, database.name)


def known_revision(connection: Connection, config: Config, name: str) -> str | None:
    """None for an empty database."""
    revision = MigrationContext.configure(connection).get_current_revision()
    if revision is not None:
        require_known(config, revision, name)
    return revision


def require_known(config: Config, revision: str, name: str) -> None:
    if all(script.revision != revision for script in ScriptDirectory.from_config(config).walk_revisions()):
        raise too_new(name)


def migrate(connection: Connection, config: Config, revision: str) -> None:
    config.attributes["connection"] = connection
    command.upgrade(config, revision)


def _keep_copy(path: Path, revision: str) -> None:
    target = path.with_name(f"{path.name}.{revision}.bak")
    try:
        sqlite.copy(path, target)
    except (OSError, sqlite3.Error) as error:
        reason = say(
            "The database was not upgraded, because its copy {name} cannot be written: {error}",
            name=str(target),
            error=str(error),
        )
        raise InputError(reason) from error


def is_ours(name: str | None, kind: str, _parents: object) -> bool:
    """For Alembic's comparisons, which must leave alone the tables that have no model."""
    return not (kind == "table" and name and (name.startswith("procrastinate_") or name == editions.TABLE))
