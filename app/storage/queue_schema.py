"""Procrastinate's tables. It ships its migrations as SQL files, and leaves it to us to note the last one."""

from pathlib import Path

from sqlalchemy import text
from sqlalchemy.orm import Session

from app.storage.database import too_new


def upgrade(db: Session, database_name: str) -> None:
    # It is installed only with the extra "postgres".
    from procrastinate.schema import SchemaManager

    migrations = sorted(Path(SchemaManager.get_migrations_path()).glob("*.sql"))
    names = [migration.name for migration in migrations]
    if db.scalar(text("SELECT to_regclass('procrastinate_version')")) is None:
        _run(db, SchemaManager.get_schema())
        _run(db, "CREATE TABLE procrastinate_version (migration text NOT NULL)")
        db.execute(text("INSERT INTO procrastinate_version VALUES (:name)"), {"name": names[-1]})
    applied = db.scalar(text("SELECT migration FROM procrastinate_version"))
    if applied not in names:
        raise too_new(database_name)
    for migration in migrations[names.index(applied) + 1 :]:
        _run(db, migration.read_text(encoding="utf-8"))
        db.execute(text("UPDATE procrastinate_version SET migration = :name"), {"name": migration.name})


def _run(db: Session, script: str) -> None:
    db.connection().exec_driver_sql(script, execution_options={"no_parameters": True})
