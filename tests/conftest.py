import functools

import pytest

from judge.engine import Engine
from judge.packages import bundled


@pytest.fixture(scope="session")
def cache_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


@pytest.fixture(scope="session")
def engine(cache_folder):
    with Engine(cache_folder) as started:
        yield started


@pytest.fixture(scope="session")
def bundled_problem(engine):
    """Loads a bundled problem by its slug, generating its tests once."""
    return functools.cache(functools.partial(bundled.load, engine))
