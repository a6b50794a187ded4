import shutil

import pytest

from judge.engine.diagnosis import diagnose
from tests.story.server import Server


@pytest.fixture(scope="session")
def first_start(tmp_path_factory):
    """A data folder that has the accounts admin and pupil. A password is the username."""
    data = tmp_path_factory.mktemp("first-start")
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
    diagnose(engine)
    cache, self_tests = tmp_path / "bare/cache", engine.cache.path("self-tests", "")
    shutil.copytree(self_tests, cache / self_tests.relative_to(engine.cache.root))
    shutil.copy(engine.cache.root / "current", cache)
    return cache.parent
