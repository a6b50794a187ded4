import shutil

import pytest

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
