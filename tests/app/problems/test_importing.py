import json

import pytest
from sqlalchemy import select

from app import first_start
from app.cli.main import run
from app.storage.files import File
from tests.app.site import only_on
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


def contest():
    """A good task, one whose slug is taken, one with a fault, and one whose folder gives the first's slug."""
    files = {
        name.replace("half/", f"{folder}/", 1): text.replace("1.5", f"1.5{'0' * at}")
        for at, folder in enumerate(("day1/half", "day1/echo", "day2/bad", "day2/half!"))
        for name, text in KATTIS.items()
    }
    del files["day2/bad/data/secret/1.ans"]
    return files


def test_a_contest_is_imported_in_one_step_and_a_bad_task_stops_no_other(site):
    jury, report = site.api("jury"), read(site, contest())
    tasks = {task["folder"]: task for task in report["tasks"]}
    assert (report["found"], tasks["day1/half"]["found"]["kind"], tasks["day1/echo"]["taken"]) == (
        None,
        "batch",
        True,
    )
    assert "1.in" in tasks["day2/bad"]["faults"][0]
    pending = stored_files(site)
    applied = jury.call("POST", "imports/1/apply", public=True)
    assert [task["problem"] for task in applied["tasks"]] == [None, "half", None, "half-2"]
    assert len(pending - stored_files(site)) == 1
    assert site.judged(site.api("first"), "print(int(input()) / 2)", problem="half-2")["verdict"] == "AC"
    assert jury.json("problems/half/verification")["sound"]
    assert "Tasks that were imported: 2 of 4." in site.browser("jury").get("/operations/1").text


@only_on("sqlite")
def test_each_task_of_a_contest_may_be_renamed_replaced_or_left_out(site):
    jury = site.api("jury")
    read(site, contest())
    for status, reason, body in [
        (409, "day1/echo: The short name echo is taken.", {"tasks": [{"folder": "day1/echo"}]}),
        (
            409,
            "is taken",
            {
                "tasks": [
                    {"folder": each, "action": "replace", "slug": "echo"}
                    for each in ("day1/echo", "day1/half")
                ]
            },
        ),
        (
            409,
            "No task would be added",
            {"tasks": [{"folder": each, "action": "skip"} for each in ("day1/half", "day2/half!")]},
        ),
        (422, "No task was read from the folder day2/bad", {"tasks": [{"folder": "day2/bad"}]}),
        (422, "several tasks", {"slug": "one"}),
    ]:
        assert reason in jury.call("POST", "imports/1/apply", status, **body)["detail"]
    form = {"folder": ["day1/echo", "day1/half", "day2/half!"], "task_slug": ["echo", "mine", "half-2"]}
    browser = site.browser("jury")
    assert 'value="mine"' in browser.send_form("/imports/1/apply", what=["add", "add", "skip"], **form).text
    assert browser.send_form("/imports/1/apply", what=["replace", "add", "skip"], **form).is_redirect
    assert {each["slug"]: each["version"] for each in jury.json("problems")} == {
        "echo": 2,
        "mine": 1,
        "roboti": 1,
    }
    assert "several packages" in read(site, contest(), problem="echo")["faults"][0]


@only_on("sqlite")
def test_the_command_imports_a_contest_with_one_report(site, tmp_path, monkeypatch, capsys):
    def command(*flags):
        return run(["import", str(tmp_path / "cup.zip"), *flags]), capsys.readouterr().out

    monkeypatch.setenv("SUDIJA_DATABASE_URL", site.service.settings.url)
    monkeypatch.setattr(first_start, "install_bundled_contest", lambda *_: None)
    (tmp_path / "cup.zip").write_bytes(zipped(contest()))
    status, printed = command()
    assert (status, "The problem echo exists." in printed, printed.splitlines()[-1]) == (
        1,
        True,
        "Imported 2 of 4 tasks.",
    )
    report = json.loads(command("--replace", "--json")[1])
    assert [(each["folder"], each.get("version")) for each in report["problems"]] == [
        ("day1/echo", 2),
        ("day1/half", 2),
        ("day2/bad", None),
        ("day2/half!", 2),
    ]
    assert command("--slug", "one")[0] == 2
