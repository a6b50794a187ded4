"""Everyone here is behind one address, as in a school."""

import pytest

from app.cli import main
from app.web.visit import DEVICE_COOKIE
from tests.app.site import PASSWORD, only_on

IN, WRONG, LOCKED = "in", 401, 429


@pytest.fixture
def site(open_site):
    return open_site(login_burst=2, logins_per_minute=0.01, address_burst=8, address_per_minute=0.01)


def outcome(response):
    return response.status_code if response.is_error else IN


def by_form(client, username, password=PASSWORD):
    return outcome(client.send_form("/login", username=username, password=password))


def by_token(client, username, password=PASSWORD):
    return outcome(client.post("/api/v1/tokens", json={"username": username, "password": password}))


def by_basic(client, username, password=PASSWORD):
    return outcome(client.get("/api/contests", auth=(username, password)))


every_way = pytest.mark.parametrize("enter", [by_form, by_token, by_basic])


def used_before(site, *usernames):
    browser = site.anonymous()
    for username in usernames:
        assert by_form(browser, username) == IN
        browser.send_form("/logout")
    return browser


def lock_account(site, username):
    assert [by_token(site.anonymous(), username, "guess") for _ in range(3)] == [WRONG, WRONG, LOCKED]


def lock_school(site):
    assert [by_token(site.anonymous(), f"user{number}") for number in range(9)][-1] == LOCKED


@only_on("sqlite")
@every_way
def test_a_browser_that_has_signed_in_before_still_gets_in(site, enter):
    shared, rivals = used_before(site, "first", "admin"), used_before(site, "second")
    lock_account(site, "first")
    lock_account(site, "admin")
    lock_school(site)
    assert [enter(client, "first") for client in (site.anonymous(), rivals, shared)] == [LOCKED, LOCKED, IN]
    assert [enter(client, "admin") for client in (site.anonymous(), rivals, shared)] == [LOCKED, LOCKED, IN]


@only_on("sqlite")
@every_way
def test_guessing_in_a_known_browser_locks_that_browser_alone(site, enter):
    browser = used_before(site, "first", "second")
    assert [enter(browser, "first", each) for each in ("a", "b", PASSWORD)] == [WRONG, WRONG, LOCKED]
    assert (enter(browser, "second"), enter(site.anonymous(), "first")) == (IN, IN)


@only_on("sqlite")
@every_way
def test_staff_get_into_a_locked_school_but_cannot_be_guessed_freely(site, enter):
    lock_school(site)
    assert [enter(site.anonymous(), name) for name in ("first", "jury", "admin")] == [LOCKED, IN, IN]
    assert [enter(site.anonymous(), "jury", each) for each in ("a", "b", PASSWORD)] == [LOCKED] * 3


@only_on("sqlite")
def test_a_changed_cookie_or_an_old_passwords_cookie_is_not_known(site):
    old, own = used_before(site, "first"), site.browser("first")
    assert own.send_form("/account/password", current=PASSWORD, new="new password").is_redirect
    lock_account(site, "first")
    name, *marks = own.cookies[DEVICE_COOKIE].split(".")
    for cookie in (old.cookies[DEVICE_COOKIE], name, ".".join(["0" * 24, *marks]), "..", "%00"):
        client = site.anonymous()
        client.cookies[DEVICE_COOKIE] = cookie
        assert by_form(client, "first", "new password") == LOCKED
    assert by_token(own, "first", "new password") == IN


def test_an_admin_sees_the_locks_and_lifts_them(site):
    admin, page = site.api("admin"), site.browser("admin")
    for name in ("first", "second", "a-mistyped-password"):
        lock_account(site, name)
    lock_school(site)
    assert [(each["username"], each["address"]) for each in admin.json("sign-in-locks")] == [
        (name, "192.0.2.1") for name in (None, "first", "second")
    ]
    assert "Unlock everyone" in page.get("/admin/users").text
    admin.call("DELETE", "sign-in-locks?username=FIRST")
    assert [by_form(site.anonymous(), name) for name in ("first", "second")] == [IN, LOCKED]
    for _ in range(2):
        assert page.send_form("/admin/unlock").is_redirect
    assert by_form(site.anonymous(), "second") == IN
    assert "Unlock everyone" not in page.get("/admin/users").text
    logged = [each["subject"] for each in admin.json("audit-log")["items"] if "unlocked" in each["change"]]
    assert logged == ["", "first"]
    admin.call("DELETE", "sign-in-locks?username=nobody", status=404)


@only_on("sqlite")
def test_a_new_password_from_an_admin_works_at_once(site):
    lock_account(site, "first")
    site.api("admin").call("PATCH", "users/first", password="fresh")
    assert by_form(site.anonymous(), "first", "fresh") == IN


@only_on("sqlite")
def test_a_locked_out_admin_is_let_in_from_the_command_line(site, monkeypatch):
    lock_account(site, "admin")
    monkeypatch.setenv("SUDIJA_DATABASE_URL", site.service.settings.database_url)
    assert main.run(["users", "unlock", "admin"]) == 0
    assert by_form(site.anonymous(), "admin") == IN
