"""Opens the service's database for a command."""

import contextlib
from collections.abc import Iterator

from sqlalchemy.exc import DatabaseError, OperationalError

from app.ground.settings import Settings
from app.storage import migrations
from app.storage.database import CONNECTIONS, Database
from checkers.messages import say
from judge.errors import InputError


@contextlib.contextmanager
def open_database(settings: Settings, connections: int = CONNECTIONS) -> Iterator[Database]:
    """Upgraded to this version's schema."""
    with contextlib.closing(Database(settings.url, connections)) as database:
        try:
            migrations.upgrade(database)
        except DatabaseError as error:
            raise _unusable(database, error) from error
        try:
            yield database
        except OperationalError as error:
            raise _unusable(database, error) from error


def _unusable(database: Database, error: DatabaseError) -> InputError:
    return InputError(say("{name} cannot be used: {error}", name=database.name, error=str(error.orig)))
