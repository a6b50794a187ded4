"""Brings a database to the current schema. Nothing else makes or changes one."""

import sqlite3
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

from app.storage import sqlite
from app.storage.database import Database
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
    scripts = ScriptDirectory.from_config(config)
    with database.write() as db:
        current = MigrationContext.configure(db.connection()).get_current_revision()
        if current not in {None, *(script.revision for script in scripts.walk_revisions())}:
            raise InputError(say("{name} was made by a newer Sudija. Upgrade Sudija.", name=database.name))
        if current != scripts.get_current_head():
            if current and database.path:
                _keep_copy(database.path, current)
            config.attributes["connection"] = db.connection()
            command.upgrade(config, "head")
        if database.is_postgres:
            from app.storage import queue_schema

            queue_schema.upgrade(db, database.name)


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
    """For Alembic's comparisons, which must leave Procrastinate's tables alone."""
    return not (kind == "table" and name and name.startswith("procrastinate_"))
