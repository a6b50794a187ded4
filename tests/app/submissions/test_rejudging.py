import pytest
from sqlalchemy import select

from app.queue import jobs
from app.submissions import judging_job
from app.submissions.models import Judgement
from tests.app.site import echo_solution

# A fourth secret test, which `echo_solution` fails.
HARDER = {"1.in": "2000000000\n", "1.out": "2000000000\n"}


def rejudge(site, problem="echo"):
    return site.api("jury").post(f"/api/v1/problems/{problem}/rejudge").json()["queued"]


def test_points_stand_until_the_rejudge_ends_and_then_may_fall(site):
    site.judged(site.api("first"), echo_solution())
    assert rejudge(site) == 0
    site.add_tests(HARDER, "echo")
    assert [rejudge(site), rejudge(site)] == [1, 0]
    assert site.scores() == {"first": 100}
    site.work()
    assert site.scores() == {"first": 75}
    with site.database.read() as db:
        history = [
            (each.verdict, each.counted) for each in db.scalars(select(Judgement).order_by(Judgement.id))
        ]
    assert history == [("AC", False), ("WA", True)]


def test_a_live_submission_goes_before_a_rejudge(site):
    client = site.api("first")
    site.judged(client, echo_solution())
    site.add_tests(HARDER, "echo")
    rejudge(site)
    client.submit(echo_solution())
    site.worker().work_once()
    assert [client.json(f"submissions/{number}")["status"] for number in (1, 2)] == ["queued", "done"]


def test_a_result_that_a_rejudge_has_overtaken_is_dropped(site):
    site.api("first").submit(echo_solution())
    claim = jobs.claim_next(site.database, "slow worker", ["python"])
    site.add_tests(HARDER, "echo")
    rejudge(site)
    site.work()
    with pytest.raises(jobs.ClaimLostError):
        judging_job.perform(claim, site.engine)
    assert site.scores() == {"first": 75}


def test_the_strict_rule_is_a_version_that_the_page_states(site):
    client = site.api("first")
    source = "n = int(input())\nprint({3: 'RRR', 5: '-1'}.get(n, ''))"
    assert site.judged(client, source, problem="roboti")["tests"][0]["verdict"] == "AC"
    assert "default rule is in force" in site.browser("first").get("/problems/roboti").text
    assert site.api("jury").patch("/api/v1/problems/roboti", json={"strict": True}).json()["version"] == 2
    assert "strict rule is in force" in site.browser("first").get("/problems/roboti").text
    rejudge(site, "roboti")
    site.work()
    assert client.json("submissions/1")["tests"][0]["verdict"] == "WA"
