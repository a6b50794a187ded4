import pytest
from sqlalchemy import update

from app.accounts.api import UserChange
from app.accounts.audit_log import Entry
from app.audit_log import wording
from app.contests.organizing import ContestSettings
from app.problems.models import Version
from checkers.messages import Message
from tests.app.contests.playing import hold, play
from tests.app.site import only_on


def log(client, **search):
    return [each["change"] for each in client.json("audit-log", **search)["items"]]


def test_the_log_tells_who_changed_what(site):
    jury = hold(site)
    jury.call("PATCH", "contests/final", scoring="icpc", title="Final")
    jury.call("PATCH", "problems/echo", time_limit=3, memory_limit=256, title={"en": "Echo"})
    site.api("admin").call("PATCH", "users/first", password="a secret one")
    newest = jury.json("audit-log")["items"][:3]
    assert [(each["author"], each["subject"], each["change"]) for each in newest] == [
        ("admin", "first", "The password was reset."),
        ("jury", "echo", "Version 2: Time limit: changed from “1 s” to “3 s”."),
        (
            "jury",
            "final",
            "Scoring: changed from “IOI: the best submission” to “ICPC: solved problems, then time”.",
        ),
    ]


def test_a_search_finds_what_a_user_did_and_what_was_done_to_them(site):
    jury, admin = hold(site), site.api("admin")
    admin.call("POST", "users", username="First.One", password="x", role="organizer")
    admin.call("PATCH", "users/jury", name="Jury")
    jury.call("POST", "contests/final/participants", usernames=["second", "first.one"])
    jury.call("PATCH", "contests/final/participants/first", disqualified=True)
    assert log(jury, subject=" ADMIN ") == [
        "Full name: changed from “–” to “Jury”.",
        "The account was made, as Organizer.",
    ]
    assert log(jury, subject="first") == ["Disqualified: first.", "Added to the list: first."]
    assert log(jury, subject="first.one") == [
        "Added to the list: second, First.One.",
        "The account was made, as Organizer.",
    ]
    assert {"The contest was created.", "Full name: changed from “–” to “Jury”."} < set(
        log(jury, subject="jury")
    )
    assert [log(jury, subject=odd) for odd in ("%", "fir", "f.rst", "(", "a\0", "ж\\")] == [[]] * 6


def test_a_rejudge_is_found_under_its_contest_and_its_problem(site):
    jury = hold(site)
    play(site, "first", "echo", 1, "AC")
    jury.call("POST", "rejudges", contest="final", problem="echo")
    assert [log(jury, subject=slug)[0] for slug in ("final", "echo")] == ["Rejudge 1 was started."] * 2


@only_on("sqlite")
@pytest.mark.parametrize("language", ["en", "sr-Latn"])
def test_what_changes_nothing_is_not_logged(site, language):
    jury, admin = hold(site, languages=["python", "c"]), site.browser("admin")
    admin.headers["Accept-Language"] = language
    jury.call(
        "PATCH", "problems/echo", groups=[{"name": "main", "points": 100, "description": {"en": "a\nb"}}]
    )
    number = site.api("first").call("POST", "contests/final/clarifications", text="Why?")["id"]
    admin.send_form(f"/contests/final/messages/{number}", text="So.")
    before = log(jury)
    assert before[0] == f"Question {number} was answered: So."
    for address in ("/contests/final/settings", "/problems/roboti/settings", "/admin/users/first"):
        assert admin.send_back(address).status_code == 303
    assert admin.send_back("/problems/echo/settings", description=["ab" * (language == "en"), ""]).is_redirect
    assert admin.send_form(f"/contests/final/messages/{number}", text="So.").is_redirect
    assert admin.send_form("/admin/registration", open="true").is_redirect
    assert log(jury) == before


@only_on("sqlite")
def test_a_versions_note_says_what_differs(site):
    jury = site.api("jury")
    main, extra = {"name": "main", "points": 100, "scoring": "each"}, {"name": "extra", "points": 0}
    for change, note in [
        ({"title": {"sr": "Echo"}, "statements": {"sr": "Текст"}}, "The statement (sr) was added."),
        ({"title": {"en": "Echo"}, "statements": {"en": "New"}}, "The statement (en) was edited."),
        (
            {"title": {"sr": "Одјек"}, "statements": {"sr": ""}},
            "Title (sr): changed from “Echo” to “Одјек”. The statement (sr) was removed.",
        ),
        ({"input_file": "a.in", "output_file": ""}, "Input file: changed from “standard input” to “a.in”."),
        ({"groups": [main, extra]}, "The group extra was added."),
        ({"groups": [extra, main]}, "The groups were put in a new order."),
        (
            {"groups": [main | {"points": 50}]},
            "The group extra was removed. Points (group main): changed from “100” to “50”.",
        ),
    ]:
        jury.call("PATCH", "problems/echo", **change)
        assert jury.json("problems/echo/settings")["versions"][0]["note"] == note


@only_on("sqlite")
def test_settings_are_worded_in_the_readers_language(site):
    jury = hold(site, end=None)
    jury.call("PATCH", "contests/final", ends_at="2126-03-05T10:00+01:00", languages=["c"], explanations=True)
    jury.headers["Accept-Language"] = "sr"
    assert log(jury)[2] == "Крај: било је „–“, а сада је „5. 3. 2126. 09:00:00 UTC“."
    assert log(jury)[1] == "Језици: било је „Сви су дозвољени“, а сада је „C“."
    assert log(jury)[0].endswith("било је „не“, а сада је „да“.")


def test_every_setting_has_its_words():
    assert {*ContestSettings.model_fields, *UserChange.model_fields} - {"password"} == set(wording._LABELS)


def test_a_stored_list_of_fields_is_read_as_what_really_changed(site):
    jury = site.api("jury")
    jury.call("POST", "problems", slug="own", title="Own")
    jury.call("PATCH", "problems/own", memory_limit=64)
    listed = Message("Changed: {names}.", {"names": "memory_limit, groups"})
    with site.database.write() as db:
        db.execute(update(Version).filter_by(number=2).values(note=listed))
        newest = db.query(Entry).order_by(Entry.id.desc()).first()
        newest.change = Message("Version {number}: {note}", {"number": 2, "note": listed})
    assert log(jury)[0] == "Version 2: Memory limit: changed from “256 MiB” to “64 MiB”."
    jury.call("DELETE", "problems/own")
    jury.call("POST", "problems", slug="own", title="Another")
    jury.call("PATCH", "problems/own", time_limit=2)
    assert log(jury)[3] == "Version 2: The settings were saved."
