import pytest

from app.submissions import submitting
from tests.app.contests.playing import hold, in_minutes, ranking
from tests.app.site import echo_solution, shared_out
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
    really_read = submitting.read_source

    def end_the_contest_meanwhile(*given):
        jury.call("PATCH", "contests/final", ends_at=in_minutes(0))
        return really_read(*given)

    monkeypatch.setattr(submitting, "read_source", end_the_contest_meanwhile)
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


def test_of_two_running_contests_the_one_that_ends_first_or_hides_results_gets_the_submission(site):
    jury, pupil = site.api("jury"), site.api("first")
    for title, minutes in (("Homework", 9000), ("Final", 60)):
        jury.call("POST", "contests", title=title, problems=["echo"], ends_at=in_minutes(minutes))
    assert [site.judged(pupil, "1", contest=each)["contest"] for each in ("", "homework")] == [
        "final",
        "homework",
    ]
    assert "also in homework" in site.browser("jury").get("/contests/final").text
    jury.call("PATCH", "contests/final", feedback="none")
    assert "running contest final" in pupil.submit("1", contest="homework").text


def test_practice_that_is_sent_again_after_the_start_counts(site):
    jury, pupil = hold(site, start=5), site.api("first")
    jury.call("PATCH", "problems/echo", public=True)
    pupil.headers["Idempotency-Key"] = "same"
    assert site.judged(pupil, "1")["contest"] is None
    jury.call("PATCH", "contests/final", starts_at=in_minutes(0))
    assert site.judged(pupil, "1")["contest"] == "final"
