import pytest
from sqlalchemy import text

from app.queue import jobs
from tests.app.site import echo_solution, only_on

pytestmark = only_on("postgres")


def execute(site, statement):
    with site.database.write() as db:
        result = db.execute(text(statement))
        return result.all() if result.returns_rows else None


def tickets(site):
    return execute(site, "SELECT queue_name, status FROM procrastinate_jobs ORDER BY id")


def test_a_job_is_deferred_to_the_queue_of_its_language_and_deleted_when_done(site):
    client = site.api("first")
    client.submit(echo_solution())
    client.submit("int main() {}", name="a.c")
    jobs.claim_next(site.database, "gone", ["c"])
    assert tickets(site) == [("quick python", "todo"), ("quick c", "doing")]
    site.worker().recover()
    site.work()
    assert (tickets(site), execute(site, "SELECT * FROM procrastinate_events")) == ([], [])
    assert [each["verdict"] for each in client.json("submissions")["items"]] == ["WA", "AC"]


def test_a_discarded_rejudge_leaves_no_job_there(site):
    site.judged(site.api("first"), echo_solution())
    jury = site.api("jury")
    number = jury.call("POST", "rejudges", problem="echo")["id"]
    assert len(tickets(site)) == 1
    jury.call("DELETE", f"rejudges/{number}")
    assert tickets(site) == []


@pytest.mark.parametrize("claimed", [False, True])
def test_a_job_that_procrastinate_does_not_know_is_offered_again(site, claimed):
    site.api("first").submit(echo_solution())
    if claimed:
        jobs.claim_next(site.database, "gone", ["python"])
    execute(site, "DELETE FROM procrastinate_jobs")
    site.worker().recover()
    site.work()
    assert site.scores() == {"first": 100}


def test_a_job_that_only_procrastinate_knows_is_dropped(site):
    client = site.api("first")
    client.submit("print(1)")
    execute(site, "DELETE FROM jobs")
    assert (site.judged(client, echo_solution())["verdict"], tickets(site)) == ("AC", [])


@pytest.mark.parametrize(("seconds", "taken_over"), [(1, False), (25, True)])
def test_its_heartbeats_decide_when_a_job_is_taken_over(site, monkeypatch, seconds, taken_over):
    monkeypatch.setattr("app.queue.registry.HEARTBEAT_SECONDS", 600)
    site.api("first").submit(echo_solution())
    silent, other = site.worker(), site.worker()
    with silent.present():
        jobs.claim_next(site.database, silent.id, ["python"])
        execute(site, f"UPDATE procrastinate_workers SET last_heartbeat = now() - interval '{seconds} s'")
        other.recover()
        assert other.work_once() is taken_over
