import contextlib
import re
import shutil
import sqlite3
import textwrap
from collections import Counter
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from procrastinate.schema import SchemaManager
from sqlalchemy import select, text
from sqlalchemy.exc import IntegrityError

from app.storage import migrations
from app.storage.columns import PlainText
from app.storage.database import Database
from app.wiring.tables import METADATA
from judge.errors import InputError
from tests.app.site import echo_solution, only_on

NEXT_REVISION = """
import sqlalchemy as sa
from alembic import op
revision, down_revision = "next", {head!r}
def upgrade():
{body}
"""
ALTER_EVERY_TABLE = f"""
for table in {sorted(METADATA.tables)}:
    with op.batch_alter_table(table) as batch:
        batch.add_column(sa.Column("added", sa.Integer(), server_default="1"))
    with op.batch_alter_table(table) as batch:
        batch.alter_column("added", nullable=False)
        batch.drop_column("added")
"""


def executing(*statements):
    return "\n".join(f"op.execute({statement!r})" for statement in statements)


def with_next_revision(site, tmp_path, code):
    config = migrations.configuration()
    scripts = shutil.copytree(config.get_main_option("script_location"), tmp_path / "scripts")
    with site.database.read() as db:
        head = db.scalar(text("SELECT version_num FROM alembic_version"))
    (scripts / "versions/next.py").write_text(
        NEXT_REVISION.format(head=head, body=textwrap.indent(code, "    "))
    )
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
    before = everything(site.database)
    failing = ALTER_EVERY_TABLE + executing("DROP TABLE audit_log", "DROP TABLE nowhere")
    with pytest.raises(Exception, match="nowhere"):
        migrations.upgrade(site.database, with_next_revision(site, tmp_path, failing))
    assert everything(site.database) == before


def everything(database):
    """The rows, and the schema in the database's own words, whatever the order of its constraints."""
    with database.read() as db:
        found = {
            name: Counter(map(repr, db.execute(select(table)))) for name, table in METADATA.tables.items()
        }
        if not database.is_postgres:
            schema = db.execute(text("SELECT name, sql FROM sqlite_master WHERE sql IS NOT NULL"))
            found["schema"] = {name: sorted(re.findall(r"\w+", sql)) for name, sql in schema}
            found["last ids"] = {*db.execute(text("SELECT name, seq FROM sqlite_sequence WHERE seq"))}
    return found


def test_altering_every_table_keeps_its_rows_indexes_and_last_id(site, tmp_path):
    pupil = site.api("first")
    site.judged(pupil, echo_solution())
    pupil.call("DELETE", f"tokens/{pupil.json('tokens')[0]['id']}")
    before = everything(site.database)
    assert before["file_chunks"]
    assert before["test_results"]
    assert not before["jobs"]
    migrations.upgrade(site.database, with_next_revision(site, tmp_path, ALTER_EVERY_TABLE))
    assert everything(site.database) == before
    with pytest.raises(IntegrityError), site.database.write() as db:
        db.execute(text("DELETE FROM users"))


@only_on("sqlite")
def test_a_copied_table_keeps_its_collations(site, tmp_path):
    code = executing("CREATE TABLE towns (name TEXT COLLATE NOCASE)", "INSERT INTO towns VALUES ('Bor')")
    code += "\nwith op.batch_alter_table('towns') as batch: batch.alter_column('name', nullable=False)"
    migrations.upgrade(site.database, with_next_revision(site, tmp_path, code))
    with site.database.read() as db:
        assert db.scalar(text("SELECT name FROM towns WHERE name = 'BOR'")) == "Bor"


@only_on("postgres")
def test_all_text_is_ordered_by_code_point(site):
    query = "SELECT table_name, column_name FROM information_schema.columns WHERE collation_name = 'C'"
    with site.database.read() as db:
        found = {tuple(row) for row in db.execute(text(query))}
    columns = [column for table in METADATA.tables.values() for column in table.c]
    assert {(each.table.name, each.name) for each in columns if isinstance(each.type, PlainText)} <= found


@only_on("sqlite")
def test_a_migration_may_not_break_references_but_those_broken_before_do_not_stop_it(site, tmp_path):
    before = everything(site.database)
    with pytest.raises(RuntimeError, match="refer to missing ones"):
        migrations.upgrade(
            site.database, with_next_revision(site, tmp_path / "a", executing("DELETE FROM problems"))
        )
    altering = with_next_revision(site, tmp_path / "b", ALTER_EVERY_TABLE)
    with pytest.raises(RuntimeError, match="changes_schema"), site.database.write() as db:
        migrations.migrate(db.connection(), altering, "head")
    assert everything(site.database) == before
    with contextlib.closing(sqlite3.connect(site.database.path)) as shell, shell:
        shell.execute("DELETE FROM problems")
    migrations.upgrade(site.database, altering)
    assert everything(site.database)["versions"] == before["versions"]


@only_on("sqlite")
def test_sqlite_is_copied_before_an_upgrade_and_only_then(site, tmp_path):
    site.api("first").submit("print(1)")
    migrations.upgrade(site.database)
    assert list(tmp_path.glob("*.bak")) == []
    migrations.upgrade(site.database, with_next_revision(site, tmp_path, executing("DELETE FROM jobs")))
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
