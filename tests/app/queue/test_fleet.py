"""Workers that differ in their languages and their disks."""

import errno
import io
from datetime import timedelta

import pytest
from sqlalchemy import update
from sqlalchemy.exc import OperationalError

from app.problems import operations
from app.queue import jobs, presence, registry, worker
from app.queue.models import Lane, WorkerRecord
from app.queue.worker import Worker
from app.storage import disk, files
from app.storage.columns import now
from app.submissions import judging_job
from judge.engine import Engine
from judge.engine.diagnosis import Diagnosis, Finding
from judge.sandbox import MIB, Mode
from tests.app.site import echo_solution, only_on

ACCEPT_ALL = "int main() { return 0; }"


def worker_with(site, *languages, **options):
    findings = [Finding(language, language, True, "") for language in languages]
    engine = options.pop("engine", site.engine)
    return Worker(site.database, engine, diagnosis=Diagnosis(None, [], findings), **options)


def next_job(site):
    return site.api("admin").json("queue")["next_jobs"][0]


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr(worker, "_PAUSE_WHEN_FULL_SECONDS", 0)


def test_a_submission_waits_for_a_worker_that_can_also_run_the_checker(site):
    site.api("jury").upload("problems/echo/programs", {"file": ("c.c", ACCEPT_ALL)}, part="checker")
    site.work()
    site.api("first").submit("print(0)")
    lacking = worker_with(site, "python")
    with lacking.present():
        assert not lacking.work_once()
        assert "waits for a worker that has: c, python" in site.browser("admin").get("/admin/queue").text
    assert worker_with(site, "c", "python").work_once()
    assert site.scores() == {"first": 100}


def test_a_verification_goes_to_the_worker_that_has_the_most_of_its_languages(site):
    with worker_with(site, "java").present(), worker_with(site, "python", "java").present():
        site.api("jury").call("POST", "problems/roboti/verification")
        assert next_job(site)["needs"] == ["python"]


def test_a_workers_language_is_offered_while_it_restarts(site):
    client = site.api("first")
    assert client.submit("class A {}", name="A.java").status_code == 422
    with worker_with(site, "java").present():
        pass
    assert client.submit("class A {}", name="A.java").status_code == 202


def test_the_queue_page_shows_how_each_worker_is(site):
    client, own = site.api("first"), site.worker()
    for _ in range(2):
        client.submit(echo_solution())
    own.work_once()
    with own.present():
        jobs.claim_next(site.database, own.id, ["python"])
        (shown,) = site.api("admin").json("queue")["workers"]
        page = site.browser("admin").get("/admin/queue").text
    assert (shown["jobs_done"], [job["subject"] for job in shown["jobs"]]) == (1, [2])
    assert shown["cache_bytes"] > 0
    assert 'href="/submissions/2"' in page.partition("Working on")[2]


@only_on("sqlite")
def test_a_problem_larger_than_the_cache_is_judged_and_then_trimmed(site, tmp_path):
    site.api("first").submit("print(0)", problem="roboti")
    with Engine(tmp_path / "cache") as engine:
        assert worker_with(site, "python", engine=engine, cache_mib=0).work_once()
        assert list(engine.cache.path(files.CACHE_KIND, "").iterdir()) == []
    assert site.api("first").json("submissions/1")["verdict"] == "WA"


def test_a_job_that_finds_no_room_waits_aside_and_loses_no_attempt(site, monkeypatch, tmp_path):
    def no_room(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    site.api("first").submit(echo_solution())
    # A cache of its own, because this empties it.
    with Engine(tmp_path / "cache") as engine, monkeypatch.context() as patch:
        patch.setattr(files, "save", no_room)
        own = worker_with(site, "python", engine=engine)
        assert all(own.work_once() for _ in range(worker.MOST_ATTEMPTS + 1))
        assert not own.work_once([Lane.QUICK])
    site.work()
    assert site.scores() == {"first": 100}


@pytest.mark.slow
@only_on("sqlite")
def test_a_failure_beside_a_full_temporary_folder_is_not_the_contestants(site, monkeypatch, tmp_path):
    site.api("first").submit("print(0)")
    monkeypatch.setattr(disk, "_RESERVE", MIB**3)
    with Engine(tmp_path / "cache", Mode.LANDLOCK) as engine:
        worker_with(site, "python", engine=engine).work_once()
    assert next_job(site)["last_fault"] == "Its worker's disk is full."


def test_outages_cost_a_job_no_attempt(site, monkeypatch):
    def outage(*_, **__):
        raise OperationalError(None, None, ConnectionResetError())

    site.api("first").submit(echo_solution())
    own = site.worker()
    with monkeypatch.context() as patch:
        patch.setattr(judging_job, "grade", outage)
        for _ in range(worker.MOST_ATTEMPTS):
            with pytest.raises(OperationalError):
                own.work_once()
            own.recover()
    site.work()
    assert site.scores() == {"first": 100}


def test_after_a_long_outage_the_others_get_time_to_show_that_they_live(site, monkeypatch):
    monkeypatch.setattr(registry, "HEARTBEAT_SECONDS", 600)
    monkeypatch.setattr(presence, "_GRACE_SECONDS", 600)
    site.api("first").submit(echo_solution())
    busy, first_back = site.worker(), site.worker()
    with busy.present(), first_back.present():
        jobs.claim_next(site.database, busy.id, ["python"])
        with site.database.write() as db:
            db.execute(update(WorkerRecord).values(seen_at=now() - timedelta(minutes=5)))
        first_back._presence._beat_at -= 300
        first_back.recover()
        assert next_job(site)["running"]


def test_the_files_of_an_upload_that_was_cut_short_are_dropped_in_time(site, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(operations, "now", lambda: now() - timedelta(days=1))
        abandoned = files.put_stream(site.database, io.BytesIO(b"cut short"), operations.new_holder())
        waiting = site.api("jury").upload("problems/echo/uploads", {"file": ("a.zip", b"waiting")})
    arriving = files.put_stream(site.database, io.BytesIO(b"arriving"), operations.new_holder())
    with site.worker().present(), site.database.read() as db:
        wanted = db.get_one(operations.Operation, waiting["id"]).request["archive"]
        assert files.sizes(db, [abandoned, arriving, wanted]).keys() == {arriving, wanted}
