"""Brings a database to the current schema. Nothing else makes or changes one."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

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


def upgrade(database: Database) -> None:
    config = configuration()
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    with database.write() as db:
        if MigrationContext.configure(db.connection()).get_current_revision() not in {None, *known}:
            raise InputError(
                say("{name} was made by a newer Sudija. Upgrade Sudija.", name=str(database.path))
            )
        config.attributes["connection"] = db.connection()
        command.upgrade(config, "head")
