import pytest

from app.queue import jobs
from app.submissions import judging_job
from tests.app.site import echo_solution

# A fourth secret test, which `echo_solution` fails.
HARDER = {"1.in": "2000000000\n", "1.out": "2000000000\n"}
RIGHT = "print(input())"


@pytest.fixture
def outdated(site):
    """Two contestants share the first rank, until the new test counts."""
    site.judged(site.api("first"), echo_solution())
    site.judged(site.api("second"), RIGHT)
    site.add_tests(HARDER, "echo")
    return site.api("jury")


def test_the_preview_names_whose_verdict_and_rank_would_change_and_changes_nothing(site, outdated):
    outdated.call("POST", "rejudges", problem="echo", outdated=True)
    outdated.call("POST", "rejudges/1/apply", 409)
    site.work()
    preview = outdated.json("rejudges/1")
    assert (preview["status"], preview["done"], preview["total"]) == ("ready", 2, 2)
    assert [list(each.values()) for each in preview["verdicts"]] == [
        [1, "first", "echo", "AC", "WA", 100, 75, False, False]
    ]
    assert [list(each.values()) for each in preview["ranks"]] == [["cup", "first", 1, 2, 100, 75]]
    assert "1 → <strong>2</strong>" in site.browser("jury").get("/rejudges/1").text
    assert (site.scores(), site.api("first").json("submissions/1")["verdict"]) == (
        {"first": 100, "second": 100},
        "AC",
    )

    applied = outdated.call("POST", "rejudges/1/apply")
    assert applied == preview | {"status": "applied"}
    assert (site.scores(), site.api("first").json("submissions/1")["verdict"]) == (
        {"first": 75, "second": 100},
        "WA",
    )
    outdated.call("POST", "rejudges", 409, problem="echo", outdated=True)


def test_earlier_judgements_stay_visible_to_staff_alone(site, outdated):
    site.rejudged(submission=1)
    new, old = outdated.json("submissions/1")["judgements"]
    assert [(each["verdict"], each["version"], each["counted"]) for each in (new, old)] == [
        ("WA", 2, True),
        ("AC", 1, False),
    ]
    assert outdated.json("submissions/1", judgement=old["id"])["verdict"] == "AC"
    own = site.api("first").json("submissions/1", judgement=old["id"])
    assert (own["verdict"], own["judgements"]) == ("WA", [])


@pytest.mark.parametrize("finished", [False, True])
def test_a_discarded_rejudge_leaves_no_trace_on_the_results(site, outdated, finished):
    outdated.call("POST", "rejudges", contest="cup")
    assert "rejudge 1 first" in outdated.call("POST", "rejudges", 409, submission=2)["detail"]
    if finished:
        site.work()
    outdated.call("DELETE", "rejudges/1")
    assert not site.worker().work_once()
    assert site.scores() == {"first": 100, "second": 100}
    assert site.rejudged(contest="cup")["total"] == 2


def test_a_live_submission_goes_before_a_rejudge(site, outdated):
    outdated.call("POST", "rejudges", problem="echo")
    site.api("first").submit(RIGHT)
    site.worker().work_once()
    assert (outdated.json("submissions/3")["status"], outdated.json("rejudges/1")["done"]) == ("done", 0)


def test_a_result_that_a_rejudge_has_overtaken_is_dropped(site):
    site.api("first").submit(echo_solution())
    claim = jobs.claim_next(site.database, "slow worker", ["python"])
    site.add_tests(HARDER, "echo")
    site.rejudged(problem="echo")
    with pytest.raises(jobs.ClaimLostError):
        judging_job.perform(claim, site.engine)
    assert site.scores() == {"first": 75}


def test_only_a_change_that_can_alter_a_verdict_calls_for_a_rejudge(site):
    jury = site.api("jury")
    site.judged(site.api("first"), RIGHT)
    assert jury.call("PATCH", "problems/echo", statements={"en": "New."})["outdated_submissions"] == 0
    assert jury.call("PATCH", "problems/echo", time_limit=2)["outdated_submissions"] == 1
    assert jury.call("POST", "problems/echo/versions/1/restore")["outdated_submissions"] == 0


def test_the_strict_rule_is_a_version_that_the_page_states(site):
    client = site.api("first")
    source = "n = int(input())\nprint({3: 'RRR', 5: '-1'}.get(n, ''))"
    assert site.judged(client, source, problem="roboti")["tests"][0]["verdict"] == "AC"
    assert "default rule is in force" in site.browser("first").get("/problems/roboti").text
    assert site.api("jury").call("PATCH", "problems/roboti", strict=True)["version"] == 2
    assert "strict rule is in force" in site.browser("first").get("/problems/roboti").text
    site.rejudged(problem="roboti")
    assert client.json("submissions/1")["tests"][0]["verdict"] == "WA"
