import pytest

from tests.app.contests.playing import hold, in_minutes, play, ranking

BELGRADE = {"title": "Night", "time_zone": "Europe/Belgrade"}


@pytest.mark.parametrize(
    ("start", "end", "in_utc"),
    [
        ("2027-03-28T01:30", "2027-03-28T03:30", ["2027-03-28T00:30:00Z", "2027-03-28T01:30:00Z"]),
        ("2027-10-31T01:30", "2027-10-31T03:30", ["2027-10-30T23:30:00Z", "2027-10-31T02:30:00Z"]),
        (
            "2027-10-31T02:30+02:00",
            "2027-10-31T02:30+01:00",
            ["2027-10-31T00:30:00Z", "2027-10-31T01:30:00Z"],
        ),
    ],
)
def test_times_are_right_across_a_change_of_the_clocks_and_survive_the_form(site, start, end, in_utc):
    jury = site.api("jury")
    made = jury.call(
        "POST", "contests", **BELGRADE, starts_at=start, ends_at=end, problems=["roboti", "echo"]
    )
    assert [made["starts_at"], made["ends_at"]] == in_utc
    assert f'value="{end[:16]}"' in site.browser("jury").get("/contests/night/settings").text
    assert site.browser("jury").send_back("/contests/night/settings").status_code == 303
    assert jury.json("contests/night") | {"now": None} == made | {"now": None}


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"starts_at": "2027-03-28T02:30"}, "does not exist in Europe/Belgrade"),
        ({"starts_at": "2027-10-31T02:30"}, "comes twice"),
        ({"starts_at": "0001-01-01T00:00"}, "too far"),
        ({"time_zone": "../../etc/passwd"}, "not a time zone"),
        ({"starts_at": "2027-01-02T10:00", "ends_at": "2027-01-02T10:00"}, "end must come after"),
        ({"ends_at": "2127-01-02T10:00", "freezes_at": "2127-01-02T10:01"}, "freeze must lie between"),
        ({"problems": ["echo", "ECHO"]}, "chosen twice"),
        ({"languages": ["cobol"]}, "no language"),
        ({"slug": "a/b"}, "A short name"),
    ],
)
def test_bad_settings_name_their_cause_and_make_nothing(site, settings, reason):
    jury = site.api("jury")
    assert reason in jury.call("POST", "contests", 422, **BELGRADE | settings)["detail"]
    assert [each["slug"] for each in jury.json("contests")] == ["cup"]


def test_a_refused_form_keeps_what_was_typed(site):
    page = site.browser("jury").send_back("/admin/contests", title="Spring <cup>", ends_at="2001-01-01T10:00")
    assert (page.status_code, 'value="Spring &lt;cup&gt;"' in page.text) == (422, True)


def test_the_organizer_is_warned_of_a_problem_that_is_already_visible(site):
    site.api("jury").call("POST", "contests", title="Final", problems=["echo"], starts_at=in_minutes(5))
    assert "Contestants of cup can already read echo" in site.browser("jury").get("/contests/final").text


def test_moving_the_end_changes_what_counts(site):
    jury = hold(site)
    play(site, "first", "echo", 50, "AC")
    jury.call("PATCH", "contests/final", ends_at=in_minutes(-20))
    assert ranking(jury) == []
    jury.call("POST", "contests/final/extra-time", minutes=30)
    assert ranking(jury) == [(1, "first", 100)]
    jury.call("DELETE", "contests/final", 409)


def test_a_disqualified_contestant_leaves_the_board_and_can_come_back(site):
    jury = hold(site)
    play(site, "first", "echo", 1, "AC")
    play(site, "second", "echo", 2, "AC")
    jury.call("PATCH", "contests/final/participants/first", disqualified=True)
    assert ranking(jury) == [(1, "second", 100)]
    assert jury.json("contests/final/leaderboard")["rows"][0]["cells"]["echo"]["first"]
    jury.call("PATCH", "contests/final/participants/first", disqualified=False)
    assert len(ranking(jury)) == 2


def test_a_form_that_was_left_open_does_not_take_extra_time_back(site):
    jury, browser = hold(site), site.browser("jury")
    form = browser.form_of("/contests/final/settings")
    extended = jury.call("POST", "contests/final/extra-time", minutes=15)["ends_at"]
    assert browser.post("/contests/final/settings", data=form).status_code == 409
    assert jury.json("contests/final")["ends_at"] == extended


def test_submissions_that_a_change_leaves_out_are_reported_to_both_sides(site):
    jury = hold(site)
    play(site, "first", "echo", 1, "AC")
    play(site, "second", "echo", 50, "AC")
    jury.call("PATCH", "contests/final", entry="listed")
    assert (len(ranking(jury)), "no longer count" in site.browser("jury").get("/contests/final").text) == (
        2,
        False,
    )
    jury.call("PATCH", "contests/final", starts_at=in_minutes(-30))
    jury.call("DELETE", "contests/final/participants/second")
    assert "were changed: 2." in site.browser("jury").get("/contests/final").text
    assert "100 of 100" not in site.browser("first").get("/contests/final").text


def test_the_organizer_is_warned_of_a_problem_that_is_not_ready(site):
    jury = hold(site)
    jury.call("POST", "problems", title="Blank")
    jury.call("PATCH", "problems/echo", groups=[{"name": name, "points": 50} for name in ("main", "large")])
    jury.call("PATCH", "contests/final", problems=["echo", "blank"])
    page = site.browser("jury").get("/contests/final").text
    assert ("blank has no secret tests" in page, "large has no tests" in page) == (True, True)
