import base64
import dataclasses
from datetime import datetime

import pytest

from app.accounts import passwords
from tests.app.contests.playing import hold
from tests.app.icpc.reading import Reader
from tests.app.site import PASSWORD, echo_solution, only_on

ACCOUNT = "/api/contests/cup/account"


def send(reader, *names, headers=None):
    """As DOMjudge's submit client does."""
    files = [("code[]", (name, echo_solution())) for name in names]
    fields = {"problem": "echo", "language": "python3"}
    return reader.client.post(f"{reader.address}/submissions", data=fields, files=files, headers=headers)


@only_on("sqlite")
def test_what_domjudges_submit_client_relies_on(site):
    hold(site, time_zone="Asia/Kolkata")
    site.application.state.service = dataclasses.replace(
        site.service, languages=frozenset({"pypy", "python"})
    )
    pupil = Reader(site, "first")
    assert [(each["id"], each["shortname"]) for each in pupil.client.get("/api/contests").json()] == [
        ("final", "final")
    ]
    assert pupil.column("languages", "id", "extensions", "entry_point_required") == [
        ("python3", ["py", "py3"], False),
        ("pypy", ["py", "py3"], False),
    ]
    assert pupil.column("problems", "id", "label") == [("echo", "A"), ("roboti", "B")]
    response = send(pupil, "a.py")
    assert (response.status_code, response.json()["id"]) == (201, "1")
    assert str(datetime.fromisoformat(response.json()["time"]).utcoffset()) == "5:30:00"
    assert pupil.client.get(response.headers["location"]).json() == response.json()
    site.work()
    assert "Accepted" in site.browser("first").get("/team/submission/1", follow_redirects=True).text
    assert send(pupil, "a.py", "a.py").json() == {"code": 422, "message": "Two of the files are called a.py."}


@pytest.mark.parametrize("times", [{"start": 5}, {"end": -1}])
@only_on("sqlite")
def test_outside_the_contests_time_a_submission_is_refused(site, times):
    jury = hold(site, **times)
    assert "not running" in send(Reader(site, "first"), "a.py").text
    assert jury.json("submissions")["items"] == []


@only_on("sqlite")
def test_a_remembered_password_is_of_no_use_to_another_site(site):
    pupil = Reader(site, "first", "cup")
    for headers in ({"Origin": "https://example.org"}, {"Origin": "null"}, {"Sec-Fetch-Site": "cross-site"}):
        assert send(pupil, "a.py", headers=headers).status_code == 403
    assert (pupil.client.submit("1").status_code, pupil.get("submissions")) == (401, [])
    assert site.browser("first").get(ACCOUNT).status_code == 401
    shared = [name for name in pupil.client.get(ACCOUNT).headers if name.startswith("access-control")]
    assert shared == ["access-control-allow-origin"]


@only_on("sqlite")
def test_a_password_is_hashed_once_makes_no_session_and_ends_with_its_account(site, monkeypatch):
    admin, client, hashed, really_matches = site.api("admin"), site.anonymous(), [], passwords.matches
    admin.call("PATCH", "users/first", password="é: ö")
    monkeypatch.setattr(passwords, "matches", lambda *given: hashed.append(1) or really_matches(*given))
    for encoding in ("utf-8", "latin-1"):
        client.headers["Authorization"] = f"Basic {base64.b64encode('First:é: ö'.encode(encoding)).decode()}"
        assert client.get(ACCOUNT).json()["username"] == "first"
    assert (len(hashed), len(client.cookies), len(site.api("first", "é: ö").json("tokens"))) == (1, 0, 1)
    admin.call("PATCH", "users/first", active=False)
    assert "disabled" in client.get(ACCOUNT).text
    admin.call("PATCH", "users/first", active=True, password="new")
    assert client.get(ACCOUNT).status_code == 401


def test_wrong_passwords_share_the_limit_of_signing_in(open_site):
    site = open_site(login_burst=2)
    client, token = site.anonymous(), site.api("first").headers["Authorization"].split()[1]
    tries = [("first", PASSWORD), ("second", token), ("first", "a"), ("first", "b"), ("first", PASSWORD)]
    assert [client.get(ACCOUNT, auth=each).status_code for each in tries] == [200, 401, 401, 401, 429]
    client.call("POST", "tokens", 429, username="first", password=PASSWORD)
    assert client.get(ACCOUNT, auth=("first", token)).status_code == 200
    assert site.anonymous("192.0.2.2").get(ACCOUNT, auth=("first", PASSWORD)).status_code == 200


@pytest.mark.parametrize("sent", [b"Basic", b"Basic !", b"Basic \xff", b"Basic AP8="])
def test_broken_credentials_are_never_taken_for_none(site, sent):
    response = site.anonymous().get("/api/contests", headers={"Authorization": sent})
    assert (response.json()["code"], response.headers["www-authenticate"][:5]) == (401, "Basic")
