import json
from urllib.parse import quote

import pytest
from sqlalchemy import event, text

from tests.app.site import PASSWORD, only_on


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


def fill_up(database):
    if database.is_postgres:
        with database.write() as db:
            body = "BEGIN RAISE disk_full; END"
            db.execute(text(f"CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS '{body}'"))
            db.execute(
                text("CREATE TRIGGER fail BEFORE INSERT ON procrastinate_jobs EXECUTE FUNCTION fail()")
            )
    else:
        event.listen(database.engine, "checkout", lambda to, *_: to.execute("PRAGMA max_page_count = 1"))


def test_a_full_database_refuses_the_submission_and_keeps_nothing(site):
    client = site.api("first")
    fill_up(site.database)
    response = client.submit("#" * 200_000)
    assert (response.status_code, "full, so nothing was saved" in response.text) == (503, True)
    assert client.json("submissions")["items"] == []


@only_on("postgres")
def test_while_the_database_is_away_every_answer_says_so_and_then_all_works_again(site, postgres_cluster):
    client, browser = site.api("first"), site.browser("jury")
    postgres_cluster.stop()
    try:
        answers = [client.submit("print(1)"), browser.get("/problems"), site.anonymous().get("/healthz")]
        assert browser.get("/nowhere").status_code == 404
    finally:
        postgres_cluster.start()
    for answer in answers:
        assert (answer.status_code, "cannot use its database" in answer.text) == (503, True)
    assert site.judged(client, "print(1)")["verdict"] == "WA"


@pytest.mark.parametrize("odd", ["a\0b", "a\ud800b"])
def test_text_that_no_database_can_keep_fails_no_request(site, odd):
    admin, first = site.api("admin"), site.api("first")

    def send(client, method, address, **body):
        headers = {"Content-Type": "application/json"}
        return client.request(method, f"/api/v1/{address}", content=json.dumps(body), headers=headers)

    in_address = quote(odd, errors="surrogatepass")
    answers = [
        send(first, "POST", "tokens", username=odd, password=odd),
        send(first, "POST", "tokens", username="first", password=PASSWORD, label=odd),
        send(admin, "POST", "users", username="third", password=odd, role="contestant", name=odd),
        send(admin, "PATCH", "contests/cup", title=odd),
        send(first, "POST", "contests/cup/clarifications", question=odd),
        send(admin, "POST", "rejudges", problem=odd),
        *(admin.get(f"/api/v1/{kind}/{in_address}") for kind in ("problems", "contests")),
        admin.get(f"/api/v1/submissions?problem={in_address}"),
        admin.get(f"/api/v1/users?search={in_address}"),
        *(admin.get(f"/api/v1/{page}") for page in ("users", "contests/cup", "contests/cup/clarifications")),
    ]
    assert [answer.url.path for answer in answers if answer.is_server_error] == []


def test_a_program_that_prints_nul_gets_its_verdict(site):
    source = r"import sys; print('a\0b'); print('\0', file=sys.stderr)"
    assert site.judged(site.api("first"), source)["verdict"] == "WA"


def test_a_form_that_outlived_its_session_leads_back_to_its_page(site):
    sent = site.anonymous().post(
        "/account/password", headers={"Referer": "http://testserver/problems/a?contest=b"}
    )
    assert 'href="/login?next=%2Fproblems%2Fa%3Fcontest%3Db"' in sent.text
