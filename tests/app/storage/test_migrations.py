import contextlib
import shutil
import sqlite3
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from procrastinate.schema import SchemaManager
from sqlalchemy import inspect, text

from app.storage import migrations
from app.storage.database import Database
from app.storage.schema import METADATA
from judge.errors import InputError
from tests.app.site import only_on

NEXT_REVISION = """
from alembic import op
revision, down_revision = "next", {head!r}
def upgrade():
    op.execute("DROP TABLE audit_log")
    op.execute({statement!r})
"""


def with_next_revision(site, tmp_path, statement):
    config = migrations.configuration()
    scripts = shutil.copytree(config.get_main_option("script_location"), tmp_path / "scripts")
    with site.database.read() as db:
        head = db.scalar(text("SELECT version_num FROM alembic_version"))
    (scripts / "versions/next.py").write_text(NEXT_REVISION.format(head=head, statement=statement))
    config.set_main_option("script_location", str(scripts))
    return config


def test_the_migrations_make_exactly_the_models_schema(site):
    with site.database.read() as db:
        context = MigrationContext.configure(db.connection(), opts={"include_name": migrations.is_ours})
        assert compare_metadata(context, METADATA) == []


def test_a_database_from_a_newer_release_is_refused(site):
    with site.database.write() as db:
        db.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(InputError, match="newer Sudija"):
        migrations.upgrade(site.database)


def test_an_upgrade_that_fails_changes_nothing(site, tmp_path):
    with pytest.raises(Exception, match="nowhere"):
        migrations.upgrade(site.database, with_next_revision(site, tmp_path, "DROP TABLE nowhere"))
    assert inspect(site.database.engine).has_table("audit_log")


@only_on("sqlite")
def test_sqlite_is_copied_before_an_upgrade_and_only_then(site, tmp_path):
    site.api("first").submit("print(1)")
    migrations.upgrade(site.database)
    assert list(tmp_path.glob("*.bak")) == []
    migrations.upgrade(site.database, with_next_revision(site, tmp_path, "DELETE FROM jobs"))
    (copy,) = tmp_path.glob("*.bak")
    assert copy.stat().st_mode & 0o077 == 0
    assert site.api("admin").json("queue")["waiting"] == 0
    with contextlib.closing(sqlite3.connect(copy)) as db:
        assert db.execute("SELECT count(*) FROM jobs").fetchall() == [(1,)]


def test_an_older_procrastinate_gets_the_migrations_that_it_lacks(postgres_cluster):
    steps = sorted(Path(SchemaManager.get_migrations_path()).glob("*.sql"))
    older = [step for step in steps if step.name < "03.02"]
    functions = text("SELECT proname FROM pg_proc WHERE proname LIKE 'procrastinate%' ORDER BY 1")
    found = []
    for applied in (older, []):
        with contextlib.closing(Database(postgres_cluster.new_database())) as database:
            for step in applied:
                with database.write() as db:
                    db.connection().connection.execute(step.read_text())
            if applied:
                with database.write() as db:
                    db.execute(text(f"SELECT '{applied[-1].name}' AS migration INTO procrastinate_version"))
            migrations.upgrade(database)
            with database.read() as db:
                found.append(db.scalars(functions).all())
    assert found[0] == found[1]
