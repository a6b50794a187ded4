"""Problems as people import them: tests, and perhaps a solution, but no generator and no validator."""

import html
import random

import pytest

from tests.app.contests.playing import in_minutes
from tests.app.explanations.test_explaining import BUTTON, DROPS_THE_LAST, explained
from tests.app.site import only_on
from tests.archives import zipped
from tests.judge.explaining.peaks import ALLOWS_EMPTY, REFERENCE, first_doing

CASES = "problems/peaks/failing-cases"
ALSO_RIGHT = REFERENCE + "// by another hand\n"
SECRET = 987_654
WANTS_THE_SECRET = first_doing(f"if (number == {SECRET}) return 1;")


def weak_tests():
    """Each has a positive number, so a solution that allows an empty stretch passes them."""
    chance, files = random.Random(1), {}
    lists = [[1], [4, -9], [2, 2, -1], [5, SECRET, -(10**6), 0, 10**6]]
    lists += [[chance.randint(-20, 20) for _ in range(size)] + [3] for size in (3, 4, 6, 9, 20, 40)]
    for name, numbers in enumerate(lists, 1):
        best = max(sum(numbers[a : b + 1]) for b in range(len(numbers)) for a in range(b + 1))
        files[f"{name}.in"] = f"{len(numbers)}\n{' '.join(map(str, numbers))}\n"
        files[f"{name}.out"] = f"{best}\n"
    return files


@pytest.fixture
def site(open_site):
    site = open_site()
    jury = site.api("jury")
    jury.call("POST", "problems", title="Peaks")
    jury.call("PATCH", "problems/peaks", public=True)
    upload = jury.upload("problems/peaks/uploads", {"file": ("tests.zip", zipped(weak_tests()))})
    site.work()
    jury.call("POST", f"uploads/{upload['id']}/apply", group="main")
    return site


def send(site, username, text):
    return site.judged(site.api(username), text, name="a.c", problem="peaks")["id"]


def give_reference(site):
    site.api("jury").upload("problems/peaks/programs", {"file": ("right.c", REFERENCE)}, part="reference")
    site.work()


def shape_of(site):
    site.api("jury").call("POST", f"{CASES}/shape", 202)
    site.work()
    return site.api("jury").json(CASES)["shape"]


def test_two_accepted_submissions_of_different_authors_stand_in_for_a_reference(site):
    pupil, wrong = site.api("first"), send(site, "first", DROPS_THE_LAST)
    for author, text in (("second", REFERENCE), ("second", ALSO_RIGHT), ("jury", REFERENCE)):
        send(site, author, text)
        assert "two accepted" in str(pupil.call("POST", f"submissions/{wrong}/explanation", 409))
    send(site, "jury", ALSO_RIGHT)
    assert BUTTON in site.browser("first").get(f"/submissions/{wrong}").text

    found = explained(site, wrong)
    assert (found["found"], found["validated"], found["by_submissions"]) == (True, False, True)
    count, *numbers = map(int, found["input"].split())
    assert count == len(numbers) == 2
    page = site.browser("first").get(f"/operations/{found['id']}").text
    assert "No validator checked this input" in page
    assert f'"output">{found["output"].strip()}</mark>' in page
    assert f'"expected">{found["expected"].strip()}</mark>' in page


@only_on("sqlite")
def test_solutions_that_a_frozen_board_hides_do_not_bring_the_button(site):
    jury = site.api("jury")
    times = {"starts_at": in_minutes(-60), "ends_at": in_minutes(60), "freezes_at": in_minutes(-30)}
    jury.call("POST", "contests", title="Final", problems=["peaks"], explanations=True, **times)
    send(site, "first", REFERENCE)
    send(site, "second", ALSO_RIGHT)
    assert jury.json(CASES)["accepted"] == []
    jury.call("PATCH", "contests/final", freezes_at=in_minutes(30))
    assert len(jury.json(CASES)["accepted"]) == 2


@only_on("sqlite")
def test_staff_choose_an_accepted_submission_as_the_reference(site):
    jury, wrong, right = (
        site.api("jury"),
        send(site, "first", DROPS_THE_LAST),
        send(site, "second", REFERENCE),
    )
    jury.call("POST", f"{CASES}/reference", 409, submission=wrong)
    site.browser("jury").send_form(f"/{CASES}/reference", submission=right)
    site.work()
    assert jury.json(CASES)["jury_solves"]
    found = explained(site, wrong)
    assert (found["found"], found["by_submissions"]) == (True, False)


@pytest.mark.slow
@only_on("sqlite")
def test_a_secret_test_is_shrunk_only_for_staff_or_by_a_setting_outside_contests(site):
    give_reference(site)
    jury, pupil, wrong = site.api("jury"), site.api("first"), send(site, "first", WANTS_THE_SECRET)
    assert not explained(site, wrong)["found"]
    for_staff = jury.call("POST", f"submissions/{wrong}/explanation")["id"]
    site.work()
    assert jury.json(f"explanations/{for_staff}")["input"] == f"1\n{SECRET}\n"
    pupil.call("GET", f"explanations/{for_staff}", 404)

    assert jury.call("PATCH", CASES, shrinks_tests=True)["opens_tests"]
    found = explained(site, wrong)
    assert found["input"] == f"1\n{SECRET}\n"

    times = {"starts_at": in_minutes(30), "ends_at": in_minutes(60)}
    jury.call("POST", "contests", title="Final", problems=["peaks"], explanations=True, **times)
    for starts_at in (in_minutes(30), in_minutes(-30)):
        jury.call("PATCH", "contests/final", starts_at=starts_at)
        assert pupil.json(f"explanations/{found['id']}")["input"] is None
    assert not explained(site, wrong)["found"]
    assert jury.json(f"explanations/{for_staff}")["found"]
    jury.call("PATCH", "contests/final", ends_at=in_minutes(-1))
    assert explained(site, wrong)["found"]


@only_on("sqlite")
def test_staff_read_the_shape_correct_it_and_turn_it_off(site):
    give_reference(site)
    jury, browser = site.api("jury"), site.browser("jury")
    wrong, key_before = send(site, "first", DROPS_THE_LAST), jury.json("problems/peaks/settings")
    jury.call("POST", f"{CASES}/corrections", 409, action="trust")
    count, values = (each for each in shape_of(site)["sentences"] if each["field"])
    assert (count["low"], count["high"], values["high"]) == ("1", "41", "1000000")
    assert count["text"] in html.unescape(browser.get(f"/{CASES}").text)

    for low, high in (("5", "4"), ("x", "4")):
        refused = browser.send_form(
            f"/{CASES}/corrections", action="range", key=count["field"], low=low, high=high
        )
        assert refused.status_code == 422
    browser.send_form(f"/{CASES}/corrections", action="range", key=count["field"], low="4", high="41")
    distinct = next(each for each in shape_of(site)["addable"] if "distinct" in each["text"])
    jury.call("POST", f"{CASES}/corrections", action="add", key=distinct["key"])
    found = explained(site, wrong)
    size, *numbers = found["input"].split()
    assert int(size) == len(set(numbers)) == 4
    settings = jury.json("problems/peaks/settings")
    assert distinct["text"] in str(settings["versions"])
    assert settings["outdated_submissions"] == key_before["outdated_submissions"] == 0

    browser.send_form(f"/{CASES}/corrections", action="forget")
    assert site.api("first").json(f"explanations/{found['id']}")["outdated"]
    assert explained(site, wrong)["input"].startswith("2\n")
    browser.send_form(f"/{CASES}")
    assert "turned off" in str(site.api("first").call("POST", f"submissions/{wrong}/explanation", 409))


@only_on("sqlite")
def test_a_correction_that_no_longer_fits_stops_the_shape(site):
    jury = site.api("jury")
    values = [each for each in shape_of(site)["sentences"] if each["field"]][-1]
    jury.call("POST", f"{CASES}/corrections", action="range", key=values["field"], low="-5", high="5")
    for test in jury.json("problems/peaks/tests")["tests"]:
        jury.call("DELETE", f"problems/peaks/tests/{test['name']}")
    for given in ("1\n", "2\n", "7\n"):
        jury.upload("problems/peaks/tests", {"input": ("in", given), "answer": ("out", given)}, group="main")
    site.work()
    assert jury.json(CASES)["shape"] is None
    assert shape_of(site)["corrections_fail"]


@pytest.mark.slow
@only_on("sqlite")
def test_an_audit_adds_an_unchecked_case_only_once_staff_confirm_it(site):
    give_reference(site)
    jury, wrong = site.api("jury"), send(site, "first", ALLOWS_EMPTY)
    for each in shape_of(site)["sentences"]:
        if each["key"]:
            jury.call("POST", f"{CASES}/corrections", action="drop", key=each["key"])
    audit = jury.call("POST", "problems/peaks/audits")["id"]
    site.work()
    (found,) = jury.json(f"audits/{audit}")["wrong"]
    assert (found["needs_confirming"], found["groups"]) == (True, ["main"])
    assert "Confirm each case" in str(jury.call("POST", f"audits/{audit}/apply", 409))
    assert len(jury.json("problems/peaks/tests")["tests"]) == 10
    site.browser("jury").send_form(f"/audits/{audit}/apply", confirmed=wrong)
    assert len(jury.json("problems/peaks/tests")["tests"]) == 11
