import shutil

import pytest

from judge.engine.diagnosis import diagnose
from judge.packages import bundled
from tests.story.server import Server


def with_cache(data, engine, *kinds):
    diagnose(engine)
    for kind in kinds:
        entries = engine.cache.path(kind, "")
        shutil.copytree(entries, data / "cache" / entries.relative_to(engine.cache.root))
    shutil.copy(engine.cache.root / "current", data / "cache")
    return data


@pytest.fixture(scope="session")
def first_start(tmp_path_factory, engine, bundled_problem):
    """A data folder that has the accounts admin and pupil. A password is the username."""
    # Its tests are made once for the whole run. test_installing.py starts from nothing.
    for slug in bundled.slugs():
        bundled_problem(slug)
    data = with_cache(tmp_path_factory.mktemp("first-start"), engine, "self-tests", "tests")
    with Server(data, environment={"SUDIJA_ADMIN_PASSWORD": "admin"}) as server:
        pupil = {"username": "pupil", "password": "pupil", "role": "contestant"}
        assert server.client("admin", "admin").post("/api/v1/users", json=pupil).status_code == 201
        assert server.press_ctrl_c() == 0
    return data


@pytest.fixture
def data(first_start, tmp_path):
    return shutil.copytree(first_start, tmp_path / "data")


@pytest.fixture
def bare_data(engine, tmp_path):
    """A data folder with no database, whose cache spares each start the self-tests of the languages."""
    return with_cache(tmp_path / "bare", engine, "self-tests")
