import pytest
from sqlalchemy import event


@pytest.mark.parametrize(
    "address", ["/nowhere", "/submissions/abc", f"/submissions/{10**30}", "/problems/none"]
)
def test_a_missing_page_is_a_page_with_the_navigation(site, address):
    response = site.browser("first").get(address)
    assert response.status_code == 404
    assert "Not found" in response.text
    assert "Sign out" in response.text


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        (b'{"username": "x"}', "password: Field required"),
        (b'{"username": "x", "password": "y", "role": "king"}', "role: Input should be"),
        (b'{"username": "\\ud800", "password": "y"}', "username"),
        (b"{", "must be a JSON object"),
    ],
)
def test_a_malformed_request_names_its_fault(site, body, reason):
    response = site.api("admin").post(
        "/api/v1/users", content=body, headers={"Content-Type": "application/json"}
    )
    assert response.status_code == 422
    assert reason in response.json()["detail"]


def test_a_full_database_refuses_the_submission_and_keeps_nothing(site):
    client = site.api("first")

    @event.listens_for(site.database.engine, "checkout")
    def forbid_growth(connection, *_):
        connection.execute("PRAGMA max_page_count = 1")

    response = client.submit("#" * 200_000)
    assert (response.status_code, "nothing was saved" in response.text) == (503, True)
    assert client.json("submissions")["items"] == []
