"""`sudija reclaim`."""

from sqlalchemy import func, select

from app.authoring import reclaiming
from app.cli.databases import open_database
from app.ground.settings import Settings
from app.problems import operations
from app.storage.files import File
from judge.sandbox import MIB

_STORED = select(func.count(File.sha256), func.coalesce(func.sum(File.size), 0))


def reclaim() -> None:
    with open_database(Settings.read()) as database, database.write() as db:
        count, size = db.execute(_STORED).one()
        operations.release_abandoned(db)
        reclaiming.reclaim(db)
        count_left, size_left = db.execute(_STORED).one()
    print(f"Files deleted from {database.name}: {count - count_left} ({(size - size_left) / MIB:.1f} MiB).")
