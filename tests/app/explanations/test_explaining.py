import pytest

from tests.app.contests.playing import in_minutes
from tests.app.site import echo_solution, only_on
from tests.app.web.routes import fetch
from tests.judge.explaining.peaks import REFERENCE, first_doing

BUTTON = "Show me a small failing case"
DROPS_THE_LAST = first_doing("if (!count && sum) break;")


def judged(site, text=DROPS_THE_LAST):
    return site.judged(site.api("first"), text, name="a.c", problem="peaks")


def explained(site, submission=1):
    pupil = site.api("first")
    number = pupil.call("POST", f"submissions/{submission}/explanation", 202)["id"]
    site.work()
    return pupil.json(f"explanations/{number}")


@only_on("sqlite")
def test_a_program_of_several_files_is_explained(peaks_site):
    site = peaks_site()
    files = [
        ("file", ("main.c", f'#include "empty.h"\n{DROPS_THE_LAST}')),
        ("file", ("empty.h", "// nothing")),
    ]
    site.api("first").upload("submissions", files, problem="peaks")
    site.work()
    assert explained(site)["found"]


def test_from_a_wrong_answer_to_its_small_case(peaks_site):
    site = peaks_site()
    assert judged(site)["verdict"] == "WA"
    browser = site.browser("first")
    assert BUTTON in browser.get("/submissions/1").text
    assert BUTTON in fetch(browser, "/submissions/1/events").text

    address = browser.send_form("/submissions/1/explanation").headers["location"]
    assert "Waiting for a worker" in browser.get(address).text
    found = explained(site)
    assert address == f"/operations/{found['id']}"
    assert [found[name] for name in ("found", "input", "output", "expected")] == [
        True,
        "2\n1 1\n",
        "1\n",
        "2\n",
    ]
    page = browser.get(address).text
    assert ("\n2\n1 1\n" in page, "Your program fails on this input" in page) == (True, True)
    assert '<img class="failing-case" src="data:image/svg+xml;charset=utf-8,%3Csvg' in page
    assert "<script>alert" in found["picture"]
    assert "alert(" not in page

    assert explained(site)["id"] == found["id"]
    site.api("second").call("POST", "submissions/1/explanation", 404)
    site.api("second").call("GET", f"explanations/{found['id']}", 404)
    assert site.api("jury").json(f"explanations/{found['id']}")["input"] == found["input"]


@only_on("sqlite")
def test_a_fault_that_only_a_secret_test_shows_stays_secret(peaks_site):
    site = peaks_site()
    assert judged(site, first_doing("if (number == 720002) return 1;"))["verdict"] == "RTE"
    found = explained(site)
    assert (found["found"], found["input"], found["tried"]) == (False, None, 60)
    page = site.browser("first").get(f"/operations/{found['id']}").text
    assert ("Inputs tried: 60." in page, "720002" in page) == (True, False)


@only_on("sqlite")
def test_a_case_is_withdrawn_when_it_may_have_become_a_test(peaks_site):
    site = peaks_site()
    judged(site)
    old = explained(site)
    site.api("jury").upload("problems/peaks/tests", {"input": ("in", old["input"])}, group="main")
    site.work()
    withdrawn = site.api("first").json(f"explanations/{old['id']}")
    assert (withdrawn["outdated"], withdrawn["input"], withdrawn["picture"]) == (True, None, None)
    assert BUTTON in site.browser("first").get(f"/operations/{old['id']}").text
    assert explained(site)["input"] not in (None, old["input"])


@only_on("sqlite")
def test_only_a_failure_of_a_problem_with_the_programs_is_explained(peaks_site):
    site = peaks_site()
    site.api("jury").call("PATCH", "contests/cup", explanations=True)
    judged(site, REFERENCE)
    site.judged(site.api("first"), echo_solution(1))
    for number, cause in ((1, "only after a wrong answer"), (2, "needs a right solution")):
        assert cause in str(site.api("first").call("POST", f"submissions/{number}/explanation", 409))
        assert BUTTON not in site.browser("first").get(f"/submissions/{number}").text


def test_asking_is_rate_limited_and_waits_for_submissions(peaks_site):
    site = peaks_site(explanation_burst=1)
    pupil = site.api("first")
    judged(site)
    judged(site)
    number = pupil.call("POST", "submissions/1/explanation")["id"]
    assert pupil.call("POST", "submissions/1/explanation")["id"] == number
    pupil.call("POST", "submissions/2/explanation", 429)
    pupil.submit(REFERENCE, "a.c", "peaks")
    site.worker().work_once()
    assert (pupil.json("submissions/3")["status"], pupil.json(f"explanations/{number}")["status"]) == (
        "done",
        "pending",
    )


@only_on("sqlite")
def test_a_contestant_hears_nothing_that_a_broken_generator_printed(peaks_site):
    site = peaks_site()
    site.api("jury").upload(
        "problems/peaks/programs", {"file": ("g.py", "exit('a secret')")}, part="generator"
    )
    judged(site)
    explanation = explained(site)
    assert (explanation["found"], "a secret" in str(explanation)) == (True, False)


@pytest.mark.slow
@pytest.mark.parametrize("closed", [{}, {"explanations": True, "feedback": "samples"}])
@only_on("sqlite")
def test_a_contest_closes_every_path_until_it_is_over_for_all(peaks_site, closed):
    site = peaks_site()
    jury, pupil, browser = site.api("jury"), site.api("first"), site.browser("first")
    judged(site)
    number = explained(site)["id"]

    def ways():
        return {
            BUTTON in browser.get("/submissions/1").text,
            pupil.post("/api/v1/submissions/1/explanation").is_success,
            pupil.get(f"/api/v1/explanations/{number}").is_success,
            browser.get(f"/operations/{number}").is_success,
            fetch(browser, f"/operations/{number}/events").is_success,
        }

    times = {"starts_at": in_minutes(30), "ends_at": in_minutes(60)}
    jury.call("POST", "contests", title="Final", problems=["peaks"], **times, **closed)
    assert ways() == {True}
    jury.call("PATCH", "contests/final", starts_at=in_minutes(-60))
    assert ways() == {False}
    jury.call("POST", "submissions/1/explanation", 202)
    jury.call("PATCH", "contests/final", explanations=True, feedback="groups")
    assert ways() == {True}
    jury.call("PATCH", "contests/final", **{"explanations": False} | closed, entry="listed")
    assert ways() == {True}
    jury.call("PATCH", "contests/final", entry="open", ends_at=in_minutes(-1))
    assert ways() == {True}
    jury.call("PATCH", "contests/final/participants/second", extra_minutes=30)
    assert ways() == {False}


@only_on("sqlite")
def test_a_hidden_verdict_does_not_show_in_the_button_or_the_refusal(peaks_site):
    site = peaks_site()
    jury, browser = site.api("jury"), site.browser("first")
    jury.call("POST", "contests", title="Final", problems=["peaks"], feedback="none", explanations=True)
    for text in (DROPS_THE_LAST, REFERENCE):
        judged(site, text)
    assert [jury.json(f"submissions/{number}")["verdict"] for number in (1, 2)] == ["WA", "AC"]
    first, second = (
        site.api("first").call("POST", f"submissions/{number}/explanation", 409) for number in (1, 2)
    )
    assert first == second
    assert (
        "/explanation"
        not in browser.get("/submissions/1").text + fetch(browser, "/submissions/1/events").text
    )
