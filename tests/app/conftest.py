import shutil

import pytest

from app.settings import Settings
from app.storage import migrations
from app.storage.database import Database
from tests.app.site import Site, fill_template


@pytest.fixture(scope="session")
def template_database(tmp_path_factory, engine, bundled_problem):
    folder = tmp_path_factory.mktemp("template")
    database = Database(f"sqlite:///{folder}/sudija.db")
    migrations.upgrade(database)
    fill_template(database, bundled_problem, folder)
    database.close()
    return database.path


@pytest.fixture
def open_site(template_database, engine, tmp_path):
    """Starts the service on a copy of the template, with the given settings."""
    opened = []

    def start(**settings):
        path = shutil.copy(template_database, tmp_path / f"{len(opened)}.db")
        opened.append(Site(Settings(database_url=f"sqlite:///{path}", **settings), engine))
        return opened[-1]

    yield start
    for site in opened:
        site.database.close()


@pytest.fixture
def site(open_site):
    return open_site()
