import pytest
from sqlalchemy import update

from app.problems import versions
from app.queue import jobs, registry, worker
from app.queue.models import Lane, WorkerRecord
from app.storage.columns import now
from app.submissions import judging_job
from checkers.messages import NOTHING
from tests.app.site import echo_solution


def claim_for(site, worker_id):
    return jobs.claim_next(site.database, worker_id, ["python"])


def test_a_live_workers_job_is_left_alone_until_it_falls_silent(site):
    client, stalled, other = site.api("first"), site.worker(), site.worker()
    client.submit(echo_solution())
    with stalled.present():
        claim = claim_for(site, stalled.id)
        other.recover()
        assert not other.work_once()
        with site.database.write() as db:
            db.execute(update(WorkerRecord).values(seen_at=now() - 2 * registry.SILENCE_LIMIT))
        other.recover()
        assert other.work_once()
        with pytest.raises(jobs.ClaimLostError):
            judging_job.perform(claim, site.engine)
    assert len(client.json("submissions/1")["tests"]) == 4
    assert site.scores() == {"first": 100}


def test_a_job_that_kills_every_worker_ends_as_a_judge_error(site):
    client = site.api("first")
    client.submit(echo_solution())
    for _ in range(worker.MOST_ATTEMPTS):
        assert claim_for(site, "dead worker")
        site.worker().recover()
    assert client.json("submissions/1")["verdict"] == "JE"
    assert site.api("admin").json("queue")["judge_errors"] == 1
    assert "the judge failed on: 1" in site.browser("jury").get("/problems").text
    site.rejudged(problem="echo", outdated=True)
    assert site.scores() == {"first": 100}


def test_stopping_a_worker_does_not_count_against_its_job(site):
    site.api("first").submit(echo_solution())
    stopping = site.worker()
    with stopping.present():
        claim_for(site, stopping.id)
    queue = site.api("admin").json("queue")
    assert (queue["waiting"], queue["next_jobs"][0]["attempts"], queue["workers"]) == (1, 0, [])


def test_a_judge_error_takes_no_points_away_and_tells_only_staff_why(site):
    client = site.api("first")
    site.judged(client, echo_solution())
    with site.database.write() as db:
        version = versions.current(db, "echo")
        broken = versions.manifest_of(version).model_copy(update={"checker": "vanished"})
        versions.add_version(db, version.problem, broken, NOTHING, None)
    assert site.rejudged(problem="echo")["verdicts"][0]["new_verdict"] == "JE"
    assert client.json("submissions/1")["verdict"] == "AC"
    own = site.judged(client, echo_solution())
    assert (own["verdict"], "vanished" in own["message"]) == ("JE", False)
    assert "vanished" in site.api("jury").json("submissions/2")["message"]
    assert site.scores() == {"first": 100}


def test_a_job_waits_for_a_worker_that_has_its_language(site):
    site.api("first").submit("int main() {}", name="a.c")
    assert claim_for(site, "python only") is None
    assert site.worker().work_once()


def finished_in_order(site, count):
    worker, order = site.worker(), []
    while worker.work_once():
        done = site.api("admin").json("submissions", status="done")["items"]
        order += [each["id"] for each in done if each["id"] not in order]
    assert len(order) == count
    return order


def test_one_contestants_flood_does_not_delay_another(site):
    for username in ("first", "first", "first", "second"):
        site.api(username).submit(echo_solution())
    assert finished_in_order(site, 4) == [1, 4, 2, 3]


def test_a_contest_goes_before_practice(site):
    jury = site.api("jury")
    jury.call("PATCH", "contests/cup", problems=["roboti"])
    jury.call("PATCH", "problems/echo", public=True)
    site.api("first").submit(echo_solution())
    site.api("second").submit("print(0)", problem="roboti")
    assert finished_in_order(site, 2) == [2, 1]


def test_after_a_checker_fails_its_problem_holds_up_no_other(site):
    client, worker = site.api("first"), site.worker()
    site.api("jury").upload("problems/echo/programs", {"file": ("c.py", "exit(3)")}, part="checker")
    site.work()
    for problem in ("echo", "echo", "roboti"):
        client.submit("print(1)", problem=problem)
    assert worker.work_once([Lane.QUICK])
    client.submit("print(1)")
    while worker.work_once([Lane.QUICK]):
        pass
    assert [client.json(f"submissions/{n}")["verdict"] for n in (1, 2, 3, 4)] == ["JE", None, "WA", None]
    assert worker.work_once([Lane.SLOW])
