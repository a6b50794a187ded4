import json
import logging
from datetime import timedelta

import pytest
from prometheus_client.parser import text_string_to_metric_families
from sqlalchemy import update
from sqlalchemy.exc import IntegrityError

from app.accounts.models import User
from app.ground.logs import JsonLines
from app.monitoring import queue_views
from app.queue import jobs
from app.queue.models import Job
from app.storage.columns import now
from app.submissions import judging_job
from tests.app.site import PASSWORD, echo_solution


def scrape(admin):
    families = text_string_to_metric_families(admin.get("/metrics").text)
    return {(each.name, *each.labels.values()): each.value for family in families for each in family.samples}


@pytest.fixture
def log(caplog):
    caplog.set_level(logging.INFO, "sudija")
    return lambda: [json.loads(JsonLines().format(record)) for record in caplog.records]


def test_the_queue_the_workers_and_the_verdicts_are_counted(site):
    pupil, admin, worker = site.api("first"), site.api("admin"), site.worker()
    for passing in (3, 0, 1, 2):
        pupil.submit(echo_solution(passing))
    worker.work_once()
    jobs.claim_next(site.database, "another", ["python"])
    with site.database.write() as db:
        db.execute(update(Job).values(created_at=now() - timedelta(hours=1)))
    with worker.present():
        found = scrape(admin)
    expected = {
        ("sudija_jobs_waiting", "contest"): 2,
        ("sudija_jobs_waiting", "rejudge"): 0,
        ("sudija_jobs_running",): 1,
        ("sudija_workers",): 1,
        ("sudija_language_workers", "python"): 1,
        ("sudija_judgements_total", "AC"): 1,
        ("sudija_judgements_total", "WA"): 0,
        ("sudija_judge_errors",): 0,
    }
    assert {key: found[key] for key in expected} == expected
    assert found["sudija_oldest_waiting_job_seconds", "contest"] >= 3600


def test_requests_are_counted_by_route_whatever_a_client_sends(site, monkeypatch):
    admin = site.api("admin")
    for number in (1, 2):
        admin.get(f"/api/v1/submissions/{number}")
        admin.get(f"/static/{number}")
        admin.request(f"X{number}", f"/nowhere/{number}")
    monkeypatch.setattr(queue_views, "overview", None)
    with pytest.raises(TypeError):
        admin.get("/api/v1/queue")
    found = scrape(admin)
    assert {key[1:]: count for key, count in found.items() if key[0] == "sudija_http_requests_total"} == {
        ("POST", "/api/v1/tokens", "200"): 1,
        ("GET", "/api/v1/submissions/{submission_id}", "404"): 2,
        ("GET", "/static", "404"): 2,
        ("other", "none", "404"): 2,
        ("GET", "/api/v1/queue", "500"): 1,
    }
    assert (found["sudija_http_request_seconds_count", "none"], found["sudija_http_open_requests",]) == (2, 1)


def test_the_log_has_each_request_and_judgement_but_no_secret(site, log):
    pupil, browser = site.api("first"), site.browser("first")
    site.judged(pupil, echo_solution(1))
    pupil.submit("1")
    with site.database.write() as db:
        judging_job.give_up(db, 2, "The checker crashed.")
    browser.get("/login", params={"password": PASSWORD})
    site.anonymous().get("/api/contests", auth=(PASSWORD, PASSWORD))
    sent = next(line for line in log() if line.get("route") == "/api/v1/submissions")
    assert [sent[name] for name in ("event", "method", "status", "user", "address")] == [
        *("request", "POST", 202, "first", "192.0.2.1")
    ]
    ended = [line for line in log() if line["event"] == "judgement"]
    assert [(line["level"], line["submission"], line["verdict"], line["fault"]) for line in ended] == [
        ("info", 1, "WA", ""),
        ("error", 2, "JE", "The checker crashed."),
    ]
    secrets = ("correct", pupil.headers["Authorization"].split()[1], browser.cookies["sudija_session"])
    assert [secret for secret in secrets if secret in str(log())] == []


def test_a_fault_is_one_line_without_the_failed_querys_values(site, log):
    changes = {"folded_username": "same", "password_hash": "a hash"}
    with pytest.raises(IntegrityError) as failure, site.database.write() as db:
        db.execute(update(User).values(changes))
    assert "a hash" in str(failure.value)
    logging.getLogger("sudija").error("It\nfailed", exc_info=ExceptionGroup("tasks", [failure.value]))
    [line] = log()
    assert (line["event"], "UPDATE users" in line["traceback"], "a hash" in str(line)) == (
        "fault",
        True,
        False,
    )
