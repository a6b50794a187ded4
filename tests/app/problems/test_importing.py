import pytest
from sqlalchemy import select

from app.storage.files import File
from tests.archives import zipped

PLAIN = {
    "sample-1.in": "1",
    "sample-1.out": "1",
    "a/1.in": "2",
    "a/1.out": "2",
    "a/2.in": "0",
    "a/2.out": "0",
    "b/1.in": "3",
    "b/1.out": "3",
}
KATTIS = {
    "half/problem.yaml": "name: Half\nvalidator_flags: float_tolerance 0.01\n",
    "half/.timelimit": "2\n",
    "half/problem_statement/problem.en.tex": "\\problemname{Half}\nPrint $n/2$.",
    "half/data/sample/1.in": "1\n",
    "half/data/sample/1.ans": "0.5\n",
    "half/data/secret/1.in": "3\n",
    "half/data/secret/1.ans": "1.5\n",
    "half/submissions/accepted/right.py": "#!/usr/bin/env python3\nprint(int(input()) / 2)\n",
}


def read(site, files, name="Моји тестови.zip", **fields):
    jury, archive = site.api("jury"), files if isinstance(files, bytes) else zipped(files)
    number = jury.upload("imports", {"file": (name, archive)}, **fields)["id"]
    site.work()
    return jury.json(f"imports/{number}")


def imported(site, files, **publication):
    return site.api("jury").call("POST", f"imports/{read(site, files)['id']}/apply", **publication)


def stored_files(site):
    with site.database.read() as db:
        return set(db.scalars(select(File.sha256)))


def test_plain_tests_are_shown_first_and_stay_hidden_until_published(site):
    jury, pupil, found = site.api("jury"), site.api("first"), read(site, PLAIN)["found"]
    assert (found["slug"], found["samples"], [group["points"] for group in found["groups"]]) == (
        "moji-testovi",
        1,
        [50, 50],
    )
    assert "Add the problem" in site.browser("jury").get("/operations/1").text
    assert len(jury.json("problems")) == 2
    jury.call("POST", "imports/1/apply", 409, slug="echo")
    assert jury.call("POST", "imports/1/apply", slug="mine")["problem"] == "mine"
    assert pupil.get("/api/v1/problems/mine").status_code == 404
    jury.call("PATCH", "problems/mine", public=True)
    assert site.judged(pupil, "print(min(int(input()), 2))", problem="mine")["score"] == 50
    assert jury.get("/api/v1/problems/mine/tests/b/1.in").text == "3\n"


def test_a_package_keeps_its_tolerance_for_new_tests_and_is_verified_unasked(site):
    imported(site, KATTIS, slug="half", public=True)
    site.work()
    assert site.api("jury").json("problems/half/verification")["sound"]
    assert site.add_tests({"1.in": "5\n", "1.out": "2.501\n"}, "half").status_code == 200
    result = site.judged(site.api("first"), "print(int(input()) / 2 + 0.001)", problem="half")
    assert (result["verdict"], len(result["tests"])) == ("AC", 3)
    assert site.api("jury").json("problems/half/settings")["own_checker"] == "kattis float_tolerance 0.01"
    assert "<math" in site.api("first").json("problems/half")["statement_html"]


def test_a_package_may_be_the_next_version_of_a_problem(site):
    number = read(site, PLAIN, problem="echo")["id"]
    assert site.api("jury").call("POST", f"imports/{number}/apply")["version"] == 2
    assert site.api("first").json("problems/echo")["samples"] == [{"input": "1\n", "output": "1\n"}]


def test_an_exported_problem_comes_back_with_the_same_verdicts(site):
    imported(site, site.api("jury").get("/api/v1/problems/echo/package").content, slug="again", public=True)
    source = "n = int(input())\nprint(n if n < 730000 else 0)"
    results = [site.judged(site.api("first"), source, problem=slug) for slug in ("echo", "again")]
    assert [(each["verdict"], each["score"]) for each in results] == [("WA", 66.67)] * 2


@pytest.mark.parametrize(
    ("files", "fault"),
    [
        (PLAIN | {"../2.in": ""}, "../2.in leads outside"),
        (PLAIN | {"a/3.in": ""}, "a/3.in has no answer file"),
        (b"PK", "is not a zip archive"),
    ],
)
def test_a_refused_package_names_the_fault_and_nothing_is_kept(site, files, fault):
    before, refused = stored_files(site), read(site, files)
    assert (refused["status"], fault in refused["faults"][0]) == ("failed", True)
    assert stored_files(site) == before


def test_a_discarded_package_is_not_kept(site):
    before = stored_files(site)
    site.api("jury").call("DELETE", f"imports/{read(site, PLAIN)['id']}")
    assert stored_files(site) == before
