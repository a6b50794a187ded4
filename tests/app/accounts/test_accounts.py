from datetime import timedelta

import pytest
from sqlalchemy import select, update

from app.accounts.models import Credential, User
from app.rates import Allowance
from app.storage.columns import now
from tests.app.site import PASSWORD, only_on


def token_status(client, username="first", password=PASSWORD):
    return client.post("/api/v1/tokens", json={"username": username, "password": password}).status_code


def test_registering_signs_in_a_contestant_whatever_role_is_asked_for(site):
    browser = site.anonymous()
    response = browser.send_form("/register", username=" New.One ", password="лозинка123", role="admin")
    assert "httponly" in response.headers["set-cookie"].lower()
    assert browser.get("/problems").status_code == 200
    me = site.api("new.one", "лозинка123").json("me")
    assert (me["username"], me["role"]) == ("New.One", "contestant")


@pytest.mark.parametrize(
    ("fields", "status", "reason"),
    [
        ({"username": "FIRST"}, 409, "is taken"),
        ({"username": "аdmin"}, 422, "English letter"),
        ({"username": "=1+1"}, 422, "English letter"),
        ({"password": "short"}, 422, "8 to 256"),
        ({"name": "a\0b"}, 422, "printable"),
    ],
)
def test_a_refused_registration_says_why(site, fields, status, reason):
    response = site.anonymous().send_form("/register", **{"username": "new", "password": PASSWORD} | fields)
    assert (response.status_code, reason in response.text) == (status, True)


@only_on("sqlite")
def test_only_hashes_are_stored(site):
    token = site.api("first").headers["Authorization"].split()[1]
    with site.database.read() as db:
        assert all(stored.startswith("$argon2id$") for stored in db.scalars(select(User.password_hash)))
    stored = b"".join(path.read_bytes() for path in site.database.files if path.exists())
    assert token.encode() not in stored
    assert PASSWORD.encode() not in stored


def test_signing_out_ends_the_session_on_the_server(site):
    browser, copy = site.browser("first"), site.anonymous()
    copy.cookies.update(browser.cookies)
    assert copy.get("/account").status_code == 200
    browser.send_form("/logout")
    assert copy.get("/account").status_code == 303


def test_a_session_expires(site):
    browser = site.browser("first")
    with site.database.write() as db:
        db.execute(update(Credential).values(expires_at=now() - timedelta(seconds=1)))
    assert browser.get("/account").status_code == 303


def test_a_token_is_revoked_by_its_owner_alone(site):
    owner = site.api("first")
    address = f"/api/v1/tokens/{owner.json('tokens')[0]['id']}"
    assert site.api("second").delete(address).status_code == 404
    assert owner.delete(address).status_code == 204
    assert owner.get("/api/v1/me").status_code == 401


def test_a_new_password_ends_all_other_credentials(site):
    browser, other, api = site.browser("first"), site.browser("first"), site.api("first")
    assert browser.send_form("/account/password", current="wrong", new="new password").status_code == 422
    assert browser.send_form("/account/password", current=PASSWORD, new="new password").status_code == 303
    assert [client.get("/account").status_code for client in (browser, other)] == [200, 303]
    assert api.get("/api/v1/me").status_code == 401
    assert [token_status(api, password=each) for each in (PASSWORD, "new password")] == [401, 200]


def test_an_admins_changes_apply_at_once(site):
    admin, user = site.api("admin"), site.api("jury")
    admin.patch("/api/v1/users/jury", json={"role": "contestant"})
    assert user.get("/api/v1/problems/echo/tests").status_code == 403
    admin.patch("/api/v1/users/jury", json={"active": False})
    assert user.get("/api/v1/me").status_code == 401
    assert token_status(user, "jury") == 401


@pytest.mark.parametrize("change", [{"role": "organizer"}, {"active": False}])
def test_the_last_admin_stays(site, change):
    admin = site.api("admin")
    assert admin.patch("/api/v1/users/admin", json=change).status_code == 409
    assert admin.json("me")["role"] == "admin"


def test_a_search_takes_wildcards_as_text(site):
    admin = site.api("admin")
    assert [user["username"] for user in admin.json("users", search="IRS")["items"]] == ["first"]
    assert admin.json("users", search="%")["items"] == []


def test_guessing_is_limited_without_locking_the_owner_out(open_site):
    site = open_site(login_burst=3)
    guesser = site.anonymous("192.0.2.66")
    assert [token_status(guesser, name, "guess") for name in ("first", "FIRST", " first", "first")] == [
        401
    ] * 3 + [429]
    refused = guesser.send_form("/login", username="first", password=PASSWORD)
    assert (refused.status_code, int(refused.headers["Retry-After"]) > 0) == (429, True)
    assert [token_status(site.anonymous()) for _ in range(5)] == [200] * 5
    with site.database.write() as db:
        db.execute(update(Allowance).values(full_at=now()))
    assert token_status(guesser) == 200


def test_one_address_cannot_try_or_make_many_accounts(open_site):
    site = open_site(address_burst=2, address_per_minute=0.01)
    client = site.anonymous()
    assert [token_status(client, f"user{n}") for n in range(3)] == [401, 401, 429]
    client = site.anonymous("192.0.2.2")
    made = [client.send_form("/register", username=f"user{n}", password=PASSWORD) for n in range(3)]
    assert [response.status_code for response in made] == [303, 303, 429]
