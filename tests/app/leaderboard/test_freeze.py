import random

import pytest

from app.accounts import users
from app.ground.permissions import Role
from tests.app.contests.playing import finish, hold, in_minutes, play, ranking, receive
from tests.app.site import PASSWORD, shared_out
from tests.app.web.routes import everything_seen_by


@pytest.mark.slow
@shared_out(
    ("scoring", "seed", "end"), [("ioi", 1, 5), ("ioi_groups", 2, -5), ("icpc", 3, 5), ("icpc", 4, -5)]
)
def test_while_frozen_nothing_that_others_can_fetch_depends_on_later_verdicts(open_site, scoring, seed, end):
    def world(later_verdicts):
        site, chance = open_site(), random.Random(seed)
        jury = hold(site, start=-100, freeze=-50, end=end, scoring=scoring, leaderboard="public")
        users.create(site.database, "third", PASSWORD, Role.CONTESTANT)
        play(site, "first", "echo", 10, "WA", a=10, b=0)
        for minute in sorted([50, *chance.sample(range(25, 95), 14)]):
            number = receive(
                site, chance.choice(["second", "third"]), chance.choice(["echo", "roboti"]), minute
            )
            verdict = chance.choice(["WA", "WA", "CE"]) if minute < 50 else later_verdicts()
            if verdict:
                finish(site, number, verdict, a=40 * (verdict in ("AC", "TLE")), b=60 * (verdict == "AC"))
        seen = [
            everything_seen_by(site, reader, contest="final", problem="echo") for reader in ("first", None)
        ]
        return seen, ranking(jury)

    others = random.Random(seed)
    seen, live = world(lambda: "AC")
    seen_otherwise, live_otherwise = world(lambda: others.choice(["WA", "TLE", "CE", "JE", None]))
    for one, other in zip(seen, seen_otherwise, strict=True):
        assert one.splitlines() == other.splitlines()
    assert ("third" in seen[1], live != live_otherwise) == (True, True)


def test_a_submission_from_before_the_freeze_shows_even_when_judged_after_it(site):
    hold(site, freeze=-30)
    play(site, "first", "echo", 29.99, "AC")
    play(site, "second", "echo", 30, "AC")
    assert ranking(site.api("second"), board="live") == [(1, "first", 100), (2, "second", 0)]
    assert site.api("second").json("submissions/2")["verdict"] == "AC"


def test_the_reveal_climbs_from_the_bottom_and_ends_in_a_thaw(site):
    jury, public = hold(site, freeze=-30, scoring="icpc", leaderboard="public"), site.anonymous()
    play(site, "first", "echo", 10, "AC")
    for username, problem, verdict in (
        ("first", "roboti", "WA"),
        ("second", "roboti", "AC"),
        ("second", "echo", "AC"),
    ):
        play(site, username, problem, 40, verdict)
    assert "still have time" in jury.call("POST", "contests/final/leaderboard/reveal", 409)["detail"]
    jury.call("PATCH", "contests/final", ends_at=in_minutes(0))

    def step(name="reveal"):
        jury.call("POST", f"contests/final/leaderboard/{name}")
        board = public.json("contests/final/leaderboard")
        return board["frozen"], board["spotlight"], [(row["username"], row["score"]) for row in board["rows"]]

    assert [step() for _ in range(4)] == [
        (True, "second", [("first", 1), ("second", 1)]),
        (True, "second", [("second", 2), ("first", 1)]),
        (True, "first", [("second", 2), ("first", 1)]),
        (False, None, [("second", 2), ("first", 1)]),
    ]
    assert step("freeze") == (True, None, [("first", 1), ("second", 0)])
    assert step("thaw")[2] == [("second", 2), ("first", 1)]
    jury.call("POST", "contests/final/extra-time", minutes=5)
    assert ranking(public) == [(1, "first", 1), (2, "second", 0)]


def test_staff_see_the_live_board_but_never_put_it_on_the_projector_by_accident(site):
    hold(site, freeze=-30)
    play(site, "first", "echo", 40, "WA", main=73)
    browser = site.browser("jury")
    pages = [
        browser.get("/contests/final/leaderboard", params={"view": view, "board": "live"})
        for view in ("", "projector", "ceremony")
    ]
    assert [">73<" in page.text for page in pages] == [True, False, False]


@pytest.mark.parametrize("settings", [{"feedback": "none"}, {"start": 5}])
def test_the_projector_shows_nothing_that_contestants_may_not_see(site, settings):
    hold(site, entry="listed", **settings).call("POST", "contests/final/participants", usernames=["first"])
    browser, address = site.browser("jury"), "/contests/final/leaderboard"
    assert ["Robots" in browser.get(address, params={"view": view}).text for view in ("", "projector")] == [
        True,
        False,
    ]


def test_extra_time_after_a_partial_reveal_freezes_everything_again(site):
    jury = hold(site, end=-1, freeze=-30)
    play(site, "first", "echo", 40, "WA", main=10)
    jury.call("POST", "contests/final/leaderboard/reveal")
    jury.call("POST", "contests/final/extra-time", minutes=10)
    play(site, "first", "echo", 60, "AC")
    assert ranking(site.api("second")) == [(1, "first", 0)]
