import pytest

from tests.app.problems.authors import Author


@pytest.fixture
def author(site):
    assert site.api("jury").call("POST", "problems", title="Sum")["slug"] == "sum"
    return Author(site)
