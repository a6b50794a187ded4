import pytest

from judge.engine import SelfTest
from tests.app.site import only_on
from tests.judge.explaining.peaks import ALLOWS_EMPTY, OVERFLOWS, REFERENCE


def accepted(site, username, text, name="a.c"):
    assert site.judged(site.api(username), text, name=name, problem="peaks")["verdict"] == "AC"


def audited(site):
    jury = site.api("jury")
    number = jury.call("POST", "problems/peaks/audits", 202)["id"]
    site.work()
    return jury.json(f"audits/{number}")


def numbers(sources):
    return [[each["id"] for each in source["submissions"]] for source in sources]


def test_weak_tests_are_mended_in_two_clicks(peaks_site):
    site = peaks_site()
    jury, browser = site.api("jury"), site.browser("jury")
    jury.call("POST", "contests", title="Final", problems=["peaks"])
    for username, text in (
        ("first", ALLOWS_EMPTY),
        ("second", OVERFLOWS),
        ("first", ALLOWS_EMPTY),
        ("admin", REFERENCE),
    ):
        accepted(site, username, text)
    assert site.judged(site.api("first"), "print(0)", problem="peaks")["verdict"] == "WA"

    assert 'action="/problems/peaks/audits"' in browser.get("/problems/peaks/verification").text
    address = browser.send_form("/problems/peaks/audits").headers["location"]
    audit = audited(site)
    assert address == f"/operations/{audit['id']}"
    assert address in browser.get("/problems/peaks/verification").text
    assert (numbers(audit["wrong"]), numbers(audit["passed"]), audit["skipped"]) == ([[1, 3], [2]], [[4]], [])
    assert audit["wrong"][0]["input"] == "1\n-1\n"
    assert [each["groups"] for each in audit["wrong"]] == [["pairs", "main"], ["main"]]
    assert "Accepted solutions that are wrong: 2" in browser.get(address).text
    assert site.browser("first").get(address).status_code == 404

    assert browser.send_form(f"/audits/{audit['id']}/apply").headers["location"] == "/rejudges/1"
    site.work()
    names = [test["name"] for test in jury.json("problems/peaks/tests")["tests"]]
    assert names == ["pairs-01", "pairs-02", "main-01", "main-02", "main-03"]
    assert jury.get("/api/v1/problems/peaks/tests/main-02.out").text == "-1\n"
    assert site.scores("final") == {"first": 100, "second": 100}
    jury.call("POST", "rejudges/1/apply")
    assert site.scores("final") == {"first": 0, "second": 30}
    jury.call("POST", f"audits/{audit['id']}/apply", 409)
    assert 'href="/rejudges/1"' in browser.get(address).text


def test_an_audit_lets_others_go_between_two_sources(peaks_site):
    site = peaks_site()
    jury, worker = site.api("jury"), site.worker()
    accepted(site, "first", ALLOWS_EMPTY)
    accepted(site, "second", REFERENCE)
    number = jury.call("POST", "problems/peaks/audits")["id"]
    worker.work_once()
    upload = jury.upload("problems/peaks/tests", {"input": ("in", "1\n5\n")}, group="main")["id"]
    worker.work_once()
    audit = jury.json(f"audits/{number}")
    assert (jury.json(f"uploads/{upload}")["status"], audit["status"], audit["total"]) == (
        "applied",
        "pending",
        2,
    )
    worker.work_once()
    assert numbers(jury.json(f"audits/{number}")["wrong"]) == [[1]]
    jury.call("DELETE", f"audits/{number}")
    assert jury.json(f"audits/{number}")["wrong"] == []


@pytest.mark.slow
@only_on("sqlite")
def test_a_language_that_the_worker_lacks_is_skipped_and_named(peaks_site, monkeypatch):
    site = peaks_site()
    accepted(site, "first", ALLOWS_EMPTY, "a.cpp")
    monkeypatch.setitem(site.engine._self_tests, ("cpp", "C++"), SelfTest(None, fault="is not installed"))
    audit = audited(site)
    assert [each["message"] for each in audit["skipped"]] == ["The worker does not have C++."]
    assert "Skipped: 1." in site.browser("jury").get(f"/operations/{audit['id']}").text
    assert "no new case" in str(site.api("jury").call("POST", f"audits/{audit['id']}/apply", 409))


@only_on("sqlite")
def test_a_refused_audit_or_application_changes_nothing(peaks_site):
    site = peaks_site()
    jury = site.api("jury")
    assert "needs a right solution" in str(jury.call("POST", "problems/echo/audits", 409))
    pages = [site.browser("jury").get(f"/problems/{slug}/verification").text for slug in ("echo", "peaks")]
    assert [("needs a right solution" in page, "/audits" in page) for page in pages] == [
        (True, False),
        (False, True),
    ]
    assert "no accepted submissions" in str(jury.call("POST", "problems/peaks/audits", 409))
    accepted(site, "first", ALLOWS_EMPTY)
    number, version = audited(site)["id"], jury.json("problems/peaks/settings")["version"]

    jury.call("POST", "rejudges", submission=1)
    refused = site.browser("jury").send_form(f"/audits/{number}/apply")
    assert (refused.status_code, "Apply or discard rejudge 1 first" in refused.text) == (409, True)
    assert jury.json("problems/peaks/settings")["version"] == version
    jury.call("DELETE", "rejudges/1")
    jury.upload("problems/peaks/programs", {"file": ("other.c", OVERFLOWS)}, part="reference")
    site.work()
    assert "Audit it again" in str(jury.call("POST", f"audits/{number}/apply", 409))
