import pytest
from sqlalchemy import update

from app.problems import versions
from app.queue import jobs, registry, worker
from app.queue.models import WorkerRecord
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
    assert site.api("jury").post("/api/v1/problems/echo/rejudge").json() == {"queued": 1}
    site.work()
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
        versions.add_version(db, version.problem_id, broken, NOTHING, None)
    site.api("jury").post("/api/v1/problems/echo/rejudge")
    site.work()
    own = client.json("submissions/1")
    assert (own["verdict"], "vanished" in own["message"]) == ("JE", False)
    assert "vanished" in site.api("jury").json("submissions/1")["message"]
    assert site.scores() == {"first": 100}


def test_a_job_waits_for_a_worker_that_has_its_language(site):
    site.api("first").submit("int main() {}", name="a.c")
    assert claim_for(site, "python only") is None
    assert site.worker().work_once()
