import io
import zipfile

import pytest

from tests.app.contests.playing import finish, hold, in_minutes, play, receive
from tests.app.icpc.reading import Follower, Reader
from tests.app.site import echo_solution, only_on

VERDICTS = ("judgements", "id", "judgement_type_id")


def busy_contest(site, scoring):
    jury = hold(site, freeze=-20, scoring=scoring, leaderboard="public", time_zone="Asia/Kolkata")
    site.api("admin").call("PATCH", "users/first", name="Мика Алас", school="Прва гимназија", group="IV/2")
    play(site, "first", "echo", 5, "TLE", main=30)
    play(site, "second", "echo", 7, "CE")
    play(site, "first", "echo", 12.5, "AC")
    play(site, "second", "roboti", 45, "AC")
    site.judged(site.api("first"), echo_solution(1))
    site.rejudged(submission=5)
    for username, public in (("first", False), ("second", True)):
        asked = site.api(username).call("POST", "contests/final/clarifications", text="Why?", problem="echo")
        jury.call("POST", f"contests/final/clarifications/{asked['id']}/answer", text="So.", public=public)
    jury.call("POST", "contests/final/announcements", text="Lunch.")
    return jury


@pytest.mark.slow
@pytest.mark.parametrize("scoring", ["icpc", "ioi"])
def test_the_feed_and_the_endpoints_agree_and_keep_the_apis_rules(site, scoring):
    busy_contest(site, scoring)
    for username in ("jury", "first", None):
        reader, follower = Reader(site, username), Follower()
        follower.read(reader.feed())
        assert follower.known == reader.everything()
        offered = {each["type"]: set(each["properties"]) for each in reader.get("access")["endpoints"]}
        for kind, found in follower.known.items():
            assert all(each.keys() <= offered[kind] for each in found.values()), kind
            assert found or (username is None and kind in ("accounts", "runs", "clarifications")), kind
            if found and None not in found:
                assert reader.get(f"{kind}/{min(found)}") == found[min(found)]
    assert ("penalty_time" in reader.get(), "max_score" in reader.get("problems/echo")) == (
        scoring == "icpc",
        scoring == "ioi",
    )
    assert ("shortname" in reader.get(), "shortname" in reader.get(strict=1)) == (True, False)
    assert (reader.get()["duration"], reader.get()["scoreboard_freeze_duration"]) == (
        "2:00:00.000",
        "1:20:00.000",
    )
    assert reader.client.get("/api/").json()["version"] == "2026-01"


def test_each_reader_gets_their_share(site):
    busy_contest(site, "icpc")
    jury, first, public = Reader(site, "jury"), Reader(site, "first"), Reader(site)
    early = [("1-1", "TLE"), ("2-1", "CE"), ("3-1", "AC")]
    assert jury.column(*VERDICTS) == [*early, ("4-1", "AC"), ("5-1", "WA"), ("5-2", "WA")]
    assert first.column(*VERDICTS) == [*early, ("5-1", "WA"), ("5-2", "WA")]
    assert public.column(*VERDICTS) == [("1-1", "RE"), *early[1:]]
    assert jury.column("judgements", "current", submission_id="5") == [(False,), (True,)]
    runs = first.column("runs", "ordinal", "judgement_type_id", judgement_id="5-2")
    assert runs == [(1, "AC"), (2, "AC"), (3, "WA"), (4, "WA")]
    assert first.column("clarifications", "id", "to_team_ids", "text") == [
        ("q1", None, "Why?"),
        ("a1", ["1"], "So."),
        ("a2", None, "> Why?\n\nSo."),
        ("a3", None, "Lunch."),
    ]
    assert first.column("clarifications", "id", problem_id="") == [("a3",)]
    assert (first.get("account")["team_id"], public.get("account", 404)["code"]) == ("1", 404)

    assert [bool(files) for (files,) in first.column("submissions", "files")] == [1, 0, 1, 0, 1]
    packed = first.client.get(f"/api/{first.get('submissions/5')['files'][0]['href']}").content
    assert zipfile.ZipFile(io.BytesIO(packed)).read("a.py").decode() == echo_solution(1)
    first.get("submissions/4/files", 404)


@only_on("sqlite")
def test_the_scoreboard_under_icpc_rules(site):
    busy_contest(site, "icpc")
    first, second = Reader(site).get("scoreboard")["rows"]
    assert first["score"] == {"num_solved": 1, "total_time": "0:32:00.000", "time": "0:12:00.000"}
    assert first["problems"] == [
        {"problem_id": "echo", "num_judged": 2, "num_pending": 0, "solved": True, "time": "0:12:00.000"},
        {"problem_id": "roboti", "num_judged": 0, "num_pending": 0, "solved": False},
    ]
    assert (second["rank"], second["score"]["time"], second["problems"][1]["num_pending"]) == (2, None, 1)
    jury = Reader(site, "jury")
    assert [row["score"]["num_solved"] for row in jury.get("scoreboard")["rows"]] == [1, 1]
    assert len(jury.get("scoreboard", group_id=jury.get("groups")[0]["id"])["rows"]) == 1
    jury.get("scoreboard", 404, group_id="none")


@only_on("sqlite")
def test_a_score_has_the_time_of_its_last_improvement_and_ties_go_by_name(site):
    hold(site, scoring="ioi_groups")
    site.api("admin").call("PATCH", "users/second", name="Évariste Galois")
    for minute, first_group, second_group in ((1, 40, 0), (2, 0, 0), (3, 0, 30), (4, 40, 0)):
        play(site, "first", "echo", minute, "WA", a=first_group, b=second_group)
    play(site, "second", "echo", 9, "WA", a=40, b=30)
    assert [(row["rank"], row["score"]) for row in Reader(site, "first").get("scoreboard")["rows"]] == [
        (1, {"score": 70, "time": "0:09:00.000"}),
        (1, {"score": 70, "time": "0:03:00.000"}),
    ]


def test_the_resolver_gets_final_results_while_the_room_still_sees_them_frozen(site):
    jury = hold(site, end=-1, freeze=-20, scoring="icpc", leaderboard="public")
    staff, public = Reader(site, "jury"), Reader(site)
    play(site, "second", "echo", 30, "JE")
    play(site, "jury", "echo", 31, "AC")
    jury.call("PATCH", "contests/final/participants/first", extra_minutes=10)
    late = receive(site, "first", "echo", 59.5)
    assert [Reader(site, name).get("state")["ended"] is None for name in ("jury", "second")] == [True, False]
    jury.call("PATCH", "contests/final", ends_at=in_minutes(-10))
    finish(site, late, "AC")
    assert staff.get("state")["finalized"] is None
    jury.call("PATCH", "contests/final/participants/second", disqualified=True)

    follower = Follower()
    last = follower.read(staff.feed())[-1]
    assert (last["type"], bool(last["data"]["finalized"]), last["data"]["thawed"]) == ("state", True, None)
    assert (list(follower.known["submissions"]), staff.column(*VERDICTS)) == (["3"], [("3-1", "AC")])
    assert (public.get("state")["finalized"], public.get("judgements")) == (None, [])
    jury.call("POST", "contests/final/leaderboard/reveal")
    assert public.column(*VERDICTS) == [("3-1", "AC")]
    jury.call("POST", "contests/final/leaderboard/thaw")
    assert public.get("state") == staff.get("state")


@pytest.mark.parametrize(
    ("settings", "nobody", "second"),
    [
        ({"leaderboard": "public"}, (1, 1), (1, 1)),
        ({"leaderboard": "contestants"}, 401, (1, 1)),
        ({"leaderboard": "staff"}, 401, (0, 0)),
        ({"leaderboard": "public", "feedback": "none"}, (0, 0), (0, 0)),
        ({"entry": "listed"}, 401, 404),
    ],
)
@only_on("sqlite")
def test_others_results_are_for_those_who_may_see_the_leaderboard(site, settings, nobody, second):
    hold(site, **settings).call("POST", "contests/final/participants", usernames=["first"])
    play(site, "first", "echo", 5, "AC")
    for reader, expected in ((Reader(site), nobody), (Reader(site, "second"), second)):
        if isinstance(expected, int):
            for part in ("", "state", "access", "event-feed", "teams", "problems/echo"):
                assert reader.get(part, expected)["code"] == expected
            assert reader.client.get("/api/contests").json() == []
        else:
            assert (len(reader.get("submissions")), len(reader.get("judgements"))) == expected
            assert ("first" in "".join(reader.feed())) == all(expected)
            reader.get("scoreboard", 200 if all(expected) else 403)
    own = Reader(site, "first")
    assert (len(own.get("submissions")), len(own.get("judgements"))) == (1, "feedback" not in settings)


@only_on("sqlite")
def test_feedback_by_groups_gives_a_verdict_but_no_runs(site):
    hold(site, feedback="groups")
    site.judged(site.api("first"), echo_solution(2))
    own = Reader(site, "first")
    assert (own.column("judgements", "score"), own.get("runs")) == ([(66.67,)], [])
