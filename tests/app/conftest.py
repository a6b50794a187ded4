import contextlib
import shutil

import argon2
import pytest
from sqlalchemy import Engine, event

from app.accounts import passwords
from app.ground.settings import Settings
from app.storage import migrations
from app.storage.database import Database
from tests.app import oldest_sqlite
from tests.app.site import Site, fill_template


@pytest.fixture(scope="session", autouse=True)
def _only_what_the_oldest_sqlite_knows():
    event.listen(Engine, "before_cursor_execute", oldest_sqlite.refuse_newer)
    yield
    event.remove(Engine, "before_cursor_execute", oldest_sqlite.refuse_newer)


@pytest.fixture(params=["sqlite", "postgres"])
def database_kind(request):
    """Every test of a site runs on both. `only_on` names one."""
    return request.param


@pytest.fixture(scope="session")
def make_template(tmp_path_factory, bundled_problem):
    def make(url):
        with contextlib.closing(Database(url)) as database, pytest.MonkeyPatch.context() as patch:
            # A hash carries its own cost, so signing in to these accounts is quick.
            patch.setattr(passwords, "_HASHER", argon2.PasswordHasher(1, 8, 1))
            migrations.upgrade(database)
            fill_template(database, bundled_problem, tmp_path_factory.mktemp("tests"))
        return url

    return make


@pytest.fixture(scope="session")
def template_database(tmp_path_factory, make_template):
    path = tmp_path_factory.mktemp("template") / "sudija.db"
    make_template(f"sqlite:///{path}")
    return path


@pytest.fixture(scope="session")
def postgres_template(postgres_cluster, make_template):
    return make_template(postgres_cluster.new_database())


@pytest.fixture
def open_site(request, database_kind, engine, tmp_path):
    """Starts the service on a copy of the template, with the given settings."""
    opened = []

    def copy_template():
        if database_kind == "sqlite":
            template = request.getfixturevalue("template_database")
            return f"sqlite:///{shutil.copy(template, tmp_path / f'{len(opened)}.db')}"
        cluster = request.getfixturevalue("postgres_cluster")
        url = cluster.new_database(request.getfixturevalue("postgres_template"))
        cleanup.callback(cluster.drop_database, url)
        return url

    def start(**settings):
        opened.append(Site(Settings(database_url=copy_template(), **settings), engine))
        cleanup.callback(opened[-1].database.close)
        return opened[-1]

    with contextlib.ExitStack() as cleanup:
        yield start


@pytest.fixture
def site(open_site):
    return open_site()
