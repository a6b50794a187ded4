import functools
import os

import pytest

from judge.engine import Engine
from judge.packages import bundled
from judge.sandbox import Mode


@pytest.fixture(scope="session")
def cache_folder(tmp_path_factory):
    """One for the whole run, also when several processes share the tests."""
    base = tmp_path_factory.getbasetemp()
    return (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "cache"


@pytest.fixture(scope="session")
def engine(cache_folder):
    with Engine(cache_folder) as started:
        yield started


@pytest.fixture(scope="session", params=Mode)
def each_engine(request, cache_folder):
    """An engine in each isolation mode."""
    with Engine(cache_folder, request.param) as started:
        yield started


@pytest.fixture(scope="session")
def bundled_problem(engine):
    """Loads a bundled problem by its slug, generating its tests once."""
    return functools.cache(functools.partial(bundled.load, engine))


@pytest.fixture(scope="session")
def postgres_cluster():
    # Only now, because the engine's tests also run where no driver is installed.
    from tests.postgres import running_cluster

    with running_cluster() as cluster:
        yield cluster
