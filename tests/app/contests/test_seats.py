from urllib.parse import unquote

import pytest

from app.submissions import receiving
from tests.app.contests.playing import hold, in_minutes, ranking
from tests.app.forms import FormReader
from tests.app.site import echo_solution, only_on, shared_out
from tests.app.web.routes import everything_seen_by


def test_nothing_of_a_problem_shows_before_the_start(site):
    jury = hold(site, start=5, leaderboard="public")
    jury.call("POST", "contests/final/announcements", text="A hint.", problem="roboti")
    for reader in ("first", None):
        seen = everything_seen_by(site, reader, contest="final", problem="absent").lower()
        assert [word for word in ("robot", "echo", "a hint") if word in seen] == []
    pupil = site.api("first")
    hidden, absent = (pupil.submit("1", problem=slug, contest="final") for slug in ("echo", "none"))
    assert (hidden.status_code, hidden.text) == (absent.status_code, absent.text.replace("none", "echo"))
    assert site.browser("first").get("/problems/roboti/pictures/samples.svg").status_code == 404
    assert "Starts in" in site.browser("first").get("/contests/final").text

    jury.call("PATCH", "contests/final", starts_at=in_minutes(0))
    assert "Robots" in everything_seen_by(site, "first", contest="final", problem="absent")


def test_a_listed_contest_exists_only_for_its_list(site):
    jury = hold(site, entry="listed")
    site.api("admin").call("PATCH", "users/first", school="Third", group="II-4")
    jury.call("POST", "contests/final/participants", 422, usernames=["second", "nobody"])
    jury.call("POST", "contests/final/participants", group="II-4")
    assert ranking(jury) == [(1, "first", 0)]
    assert site.api("first").submit("1").status_code == 202
    outsider = site.api("second")
    assert (outsider.json("contests"), outsider.json("problems"), outsider.submit("1").status_code) == (
        [],
        [],
        404,
    )
    outsider.call("GET", "contests/final/leaderboard", 403)
    outsider.call("POST", "contests/final/clarifications", 404, text="Hello?")


def test_only_the_contests_languages_are_taken(site):
    hold(site, languages=["C++"])
    assert "Use one of: C++" in site.api("first").submit("print(1)").text
    assert [each["id"] for each in site.api("first").json("problems/echo")["languages"]] == ["cpp"]


@pytest.mark.slow
def test_after_the_end_it_is_practice_unless_one_has_extra_time(site):
    jury = hold(site, end=-1)
    jury.call("PATCH", "contests/final/participants/second", extra_minutes=10)
    results = [site.judged(site.api(name), echo_solution(), contest="final") for name in ("first", "second")]
    assert [(each["verdict"], each["contest"]) for each in results] == [("AC", None), ("AC", "final")]
    assert ranking(jury) == [(1, "second", 100)]
    assert [site.api(name).json("contests/final")["phase"] for name in ("first", "second")] == [
        "ended",
        "running",
    ]


def test_a_submission_counts_by_when_it_was_received(site, monkeypatch):
    jury = hold(site)
    really_read = receiving.read_source

    def end_the_contest_meanwhile(*given):
        jury.call("PATCH", "contests/final", ends_at=in_minutes(0))
        return really_read(*given)

    monkeypatch.setattr(receiving, "read_source", end_the_contest_meanwhile)
    assert site.judged(site.api("first"), echo_solution())["contest"] == "final"
    assert (jury.json("contests/final")["over"], ranking(jury)) == (True, [(1, "first", 100)])


def test_a_running_contest_takes_its_problem_from_an_endless_one(site):
    site.api("jury").call("POST", "contests", title="Final", problems=["echo"], ends_at=in_minutes(60))
    pupil = site.api("first")
    assert "running contest final" in pupil.submit("1", contest="cup").text
    assert site.judged(pupil, "1")["contest"] == "final"


@pytest.mark.parametrize(
    ("feedback", "verdict", "score", "group", "tests"),
    [
        ("full", "WA", 66.67, "WA", 4),
        ("groups", "WA", 66.67, "WA", 1),
        ("samples", None, None, None, 1),
        ("none", None, None, None, 0),
    ],
)
def test_feedback_shows_its_share_until_the_end(site, feedback, verdict, score, group, tests):
    jury, pupil = hold(site, feedback=feedback), site.api("first")
    result = site.judged(pupil, echo_solution(2))
    assert [result["verdict"], result["score"], result["groups"][1]["verdict"]] == [verdict, score, group]
    assert (len(result["tests"]), pupil.json("problems/echo")["best_score"]) == (tests, score)
    assert site.judged(pupil, "print(")["verdict"] == "CE"
    assert jury.json("submissions/1")["score"] == 66.67
    jury.call("PATCH", "contests/final", ends_at=in_minutes(0))
    assert (len(pupil.json("submissions/1")["tests"]), ranking(pupil)) == (4, [(1, "first", 66.67)])


@pytest.mark.slow
@shared_out(
    ("feedback", "as_practice"), [("samples", False), ("samples", True), ("none", True), ("none", False)]
)
def test_what_is_hidden_is_hidden_everywhere(open_site, feedback, as_practice):
    def seen_after(modulus, score):
        site = open_site()
        jury = hold(
            site, end=-1 if as_practice else 60, feedback=feedback, leaderboard="public", explanations=True
        )
        jury.call("PATCH", "contests/final/participants/second", extra_minutes=30)
        site.judged(site.api("first"), f"print(int(input()) % {modulus})")
        assert jury.json("submissions/1")["score"] == score
        return (
            everything_seen_by(site, "first", contest="final", problem="echo")
            .replace(str(modulus), "")
            .splitlines()
        )

    assert seen_after(987654, 100) == seen_after(123456, 0)


def test_practice_after_ones_own_end_does_not_reach_an_endless_contest(site):
    jury = site.api("jury")
    jury.call(
        "POST", "contests", title="Final", problems=["echo"], starts_at=in_minutes(-9), ends_at=in_minutes(-1)
    )
    form = site.browser("first").get("/problems/echo?contest=final").text
    assert ("This is practice" in form, 'name="contest" value="final"' in form) == (True, True)
    assert site.judged(site.api("first"), "1")["contest"] == "cup"
    jury.call("PATCH", "contests/final/participants/second", extra_minutes=10)
    assert site.judged(site.api("first"), "1")["contest"] is None


def test_of_two_running_contests_one_must_be_named_unless_the_other_hides_results(site):
    jury, pupil = site.api("jury"), site.api("first")
    for title, minutes in (("Homework", 9000), ("Final", 60)):
        jury.call("POST", "contests", title=title, problems=["echo"], ends_at=in_minutes(minutes))
    assert "Choose one: homework, final." in pupil.submit("1").text
    assert pupil.json("problems/echo")["slug"] == "echo"
    assert pupil.upload("runs", {"file": ("a.py", "1")}, problem="echo") == {"id": 1}
    for each in ("final", "homework"):
        assert site.judged(pupil, "1", contest=each)["contest"] == each
    assert "also in homework" in site.browser("jury").get("/contests/final").text
    jury.call("PATCH", "contests/final", feedback="none")
    assert "running contest final" in pupil.submit("1", contest="homework").text
    assert site.judged(pupil, "1")["contest"] == "final"


def _send_from(browser, address):
    """Sends the problem's form as the page at `address` has it. None if the page has no form."""
    form = FormReader("/problems/echo/submissions")
    form.feed(browser.get(address).text)
    fields = form.values | {"text": "1", "language": "python"}
    return browser.post("/problems/echo/submissions", data=fields) if form.values else None


@only_on("sqlite")
@pytest.mark.parametrize("minutes", [None, 60])
def test_every_link_and_form_keeps_its_contest(site, minutes):
    jury, browser = site.api("jury"), site.browser("first")
    for title in ("One", "Two"):
        jury.call("POST", "contests", title=title, problems=["echo"], ends_at=minutes and in_minutes(minutes))
    assert _send_from(browser, "/problems/echo") is None
    for slug in ("one", "two"):
        link = f"/problems/echo?contest={slug}"
        result = _send_from(browser, link).headers["location"]
        assert jury.json(result[1:])["contest"] == slug
        trial = browser.send_form(
            "/problems/echo/submissions", text="1", language="python", contest=slug, run="samples"
        ).headers["location"]
        home = f"/contests/{slug}"
        for page in (
            "/problems",
            "/problems/echo",
            home,
            f"{home}/leaderboard",
            result,
            "/submissions",
            trial,
        ):
            assert f'href="{link}"' in browser.get(page).text, page
        refused = browser.send_form("/problems/echo/submissions", contest=slug)
        for page in (browser.get(link), refused):
            assert f'name="back" value="{link}"' in page.text
        assert unquote(site.anonymous().get(link).headers["location"]) == f"/login?next={link}"


@only_on("sqlite")
def test_a_page_asks_rather_than_send_to_another_contest(site):
    jury, browser = site.api("jury"), site.browser("first")
    old = {"starts_at": in_minutes(-9), "ends_at": in_minutes(-1)}
    jury.call("POST", "contests", title="Old", problems=["echo"], **old)
    practice = browser.get(_send_from(browser, "/problems/echo?contest=old").headers["location"]).text
    assert 'href="/problems/echo?contest=-"' in practice
    assert _send_from(browser, "/problems/echo?contest=-").status_code == 303

    jury.call("POST", "contests", title="Final", problems=["echo"], ends_at=in_minutes(60))
    for named in ("old", "cup", "-", "misspelt"):
        assert _send_from(browser, f"/problems/echo?contest={named}") is None
        assert 'href="/problems/echo?contest=final"' in browser.get(f"/problems/echo?contest={named}").text
    late = browser.send_form("/problems/echo/submissions", text="print(4711)", language="python", contest="-")
    assert (late.status_code, "print(4711)" in late.text) == (422, True)
    assert [each["contest"] for each in jury.json("submissions")["items"]] == [None, None]


def test_practice_that_is_sent_again_after_the_start_counts(site):
    jury, pupil = hold(site, start=5), site.api("first")
    jury.call("PATCH", "problems/echo", public=True)
    pupil.headers["Idempotency-Key"] = "same"
    assert site.judged(pupil, "1")["contest"] is None
    jury.call("PATCH", "contests/final", starts_at=in_minutes(0))
    assert site.judged(pupil, "1")["contest"] == "final"
