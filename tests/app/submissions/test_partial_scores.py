from fractions import Fraction

import pytest

from tests.app.contests.playing import hold, play
from tests.app.icpc.reading import Reader
from tests.app.site import only_on
from tests.app.submissions.tasks import doubling, judged, partial_task, publish

NEARLY = ("a.py", "n = int(input())\nprint(2 * n + (n < 12))")


def test_a_partly_right_result_is_shown_as_such(site, tmp_path):
    publish(site.database, partial_task(tmp_path))
    pupil, browser = site.api("first"), site.browser("first")
    result = judged(site, pupil, NEARLY)
    assert (result["verdict"], result["partial"], result["score"]) == ("AC", True, 87.5)
    keys = ("verdict", "partial", "share", "score", "points")
    assert [[test[key] for key in keys] for test in result["tests"][1:3]] == [
        ["AC", True, 0.5, 12.5, 25],
        ["AC", False, None, None, None],
    ]
    assert result["groups"][1]["partial"]
    assert "12.5 of 25 points" in browser.get("/submissions/1").text
    pupil.upload("runs", {"file": NEARLY}, problem="twice")
    site.work()
    for page in ("/submissions/1", "/submissions", "/problems/twice", "/operations/1"):
        assert 'class="badge partial">Partly right' in browser.get(page).text, page

    publish(site.database, doubling(tmp_path))
    [change] = site.rejudged(problem="twice")["verdicts"]
    assert (change["old_partial"], change["new_partial"]) == (True, False)
    assert "Partly right" in site.browser("jury").get("/rejudges/1").text


@only_on("sqlite")
@pytest.mark.parametrize("feedback", ["samples", "none"])
def test_hidden_feedback_hides_it(site, tmp_path, feedback):
    publish(site.database, partial_task(tmp_path))
    hold(site, problems=["twice"], feedback=feedback)
    result = judged(site, site.api("first"), ("a.py", "n = int(input())\nprint(2 * n + (n > 12))"))
    assert [each for each in (result, *result["groups"], *result["tests"]) if each["partial"]] == []
    assert "partial" not in site.browser("first").get("/submissions/1").text


@only_on("sqlite")
@pytest.mark.parametrize("scoring", ["ioi", "ioi_groups", "icpc"])
def test_it_solves_nothing_even_when_its_points_are_rounded_to_all(site, scoring):
    jury = hold(site, scoring=scoring)
    play(site, "first", "echo", 1, "AC", main=Fraction(99999, 1000))
    play(site, "second", "echo", 2, "AC")
    cells = {row["username"]: row["cells"]["echo"] for row in jury.json("contests/final/leaderboard")["rows"]}
    assert [(cells[name]["solved"], cells[name]["first"]) for name in ("first", "second")] == [
        (False, False),
        (True, True),
    ]
    assert jury.json("contests/final/statistics")["problems"][0]["full"] == 1
    assert [site.api(name).json("problems/echo")["solved"] for name in ("first", "second")] == [False, True]
    assert Reader(site, "jury").column("judgements", "judgement_type_id") == [("RE",), ("AC",)]


@only_on("sqlite")
def test_each_groups_rule_is_put_in_words(site, tmp_path):
    browser = site.browser("first")
    for problem, words in (
        (doubling(tmp_path, "all"), "All or nothing"),
        (partial_task(tmp_path, scoring="all"), "the weakest decides"),
        (partial_task(tmp_path, scoring="product"), "multiplied"),
        (partial_task(tmp_path, scoring="best"), "The best test"),
    ):
        publish(site.database, problem)
        page = browser.get("/problems/twice").text
        assert (words in page, r"\le" in page) == (True, False)
