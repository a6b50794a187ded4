import base64
import contextlib
import os

import pytest
from sqlalchemy import func, select

from app.ground.settings import Settings
from app.storage import backups, files
from app.storage.database import Database
from judge.problem import Batch
from tests.app.contests.playing import hold
from tests.app.icpc.reading import Reader
from tests.app.site import Site, only_on
from tests.app.submissions.tasks import doubling, judged, output_task, publish, send
from tests.archives import unzipped, zipped

PROGRAM = ("a.py", "print(2 * int(input()))")


@pytest.fixture
def pupil(site, tmp_path):
    publish(site.database, output_task(tmp_path))
    return site.api("first")


def taken(result):
    return {each["test"]: (each["name"], each["carried_from"]) for each in result["files"] if each["test"]}


def test_a_file_that_is_left_out_keeps_its_earlier_result(site, pupil, tmp_path):
    judged(site, site.api("second"), ("4.out", "88"))
    archive = zipped({"mine/output_01.txt": "22\n", "mine/2.out": "0\n", "mine/solve.cpp": "int main;"})
    answer = send(pupil, ("all.zip", archive)).json()
    assert taken(answer) == {"1": ("mine/output_01.txt", None), "2": ("mine/2.out", None)}
    assert [each["name"] for each in answer["files"] if each["role"] == "unused"] == ["mine/solve.cpp"]
    second = judged(site, pupil, ("2.out", "44"), ("3.out", "66"))
    assert (second["score"], second["language"], second["tests_without_output"]) == (75, "outputs", ["4"])
    assert taken(second) == {"1": ("mine/output_01.txt", 2), "2": ("2.out", None), "3": ("3.out", None)}
    assert judged(site, pupil, ("4.out", "88"))["verdict"] == "AC"

    publish(site.database, output_task(tmp_path, output_limit=1))
    assert site.rejudged(problem="twice")["verdicts"] == []
    browser = site.browser("first")
    assert "Carried over from #2" in browser.get("/submissions/3").text
    assert "not used: mine/solve.cpp" in browser.get("/submissions/2").text
    assert "Output files" in browser.get("/submissions").text
    assert pupil.get("/api/v1/submissions/2/files/2").content == b"0\n"
    assert site.api("second").get("/api/v1/submissions/2/files/2").status_code == 404

    backups.write(site.database, tmp_path / "backup")
    url = f"sqlite:///{tmp_path / 'restored.db'}"
    with contextlib.closing(Database(url)) as database:
        backups.restore(database, tmp_path / "backup", lambda _: None)
    with contextlib.closing((restored := Site(Settings(database_url=url), site.engine)).database):
        assert unzipped(restored.api("first").get("/api/v1/submissions/3/source").content) == {
            "2.out": b"44",
            "3.out": b"66",
            "from-2/mine/output_01.txt": b"22\n",
        }


@only_on("sqlite")
def test_practice_carries_nothing_into_a_contest_and_every_reader_copes(site, pupil):
    judged(site, pupil, ("1.out", "22"))
    jury = hold(site, problems=["twice"], explanations=True)
    assert judged(site, pupil, ("2.out", "44"))["score"] == 25
    team = Reader(site, "first")
    data = base64.b64encode(zipped({"3.out": "0"})).decode()
    body = {"problem_id": "twice", "language_id": "outputs", "files": [{"data": data}]}
    assert team.client.post(f"{team.address}/submissions", json=body).json()["language_id"] == "outputs"
    site.work()
    assert "outputs" in [each["id"] for each in team.get("languages")]
    assert "only in a program" in pupil.post("/api/v1/submissions/3/explanation").text
    assert "only in a program" in jury.post("/api/v1/problems/twice/audits").text
    assert (
        "Only a program"
        in pupil.post("/api/v1/runs", data={"problem": "twice"}, files={"file": ("1.out", "2")}).text
    )
    exported = unzipped(jury.get("/api/v1/contests/final/sources.zip").content)
    assert sorted(exported) == ["_index.csv", "first/twice/2-WA/2.out", "first/twice/3-WA/3.out"]


@only_on("sqlite")
def test_outputs_are_read_however_they_were_saved_and_kept_as_they_came(site, pupil):
    saved = ["22\r\n".encode("utf-8-sig"), "44\r\n".encode("utf-16"), b"66", b"88\r\n\x1a"]
    result = judged(site, pupil, *((f"{number}.OUT", each) for number, each in enumerate(saved, 1)))
    assert result["score"] == 100
    assert list(unzipped(pupil.get("/api/v1/submissions/1/source").content).values()) == saved


@only_on("sqlite")
def test_what_is_refused_names_its_cause_and_leaves_nothing(open_site, tmp_path):
    site = open_site(outputs_mib=3)
    publish(site.database, output_task(tmp_path, output_limit=2))
    pupil = site.api("first")

    def stored():
        with site.database.read() as db:
            return db.scalar(select(func.count()).select_from(files.Hold))

    before = stored()
    for sent, status, reason in [
        ([("notes.txt", "1")], 422, "notes.txt"),
        ([("1.out", "1"), ("output1.txt", "2")], 422, "output1.txt"),
        ([("1.out", "1"), ("1.out", "2")], 422, "Two of the files"),
        ([("a.rar", "Rar!")], 422, "Pack the files as a zip"),
        ([("a.zip", zipped({"1.out": "22"})[:-9])], 422, "a.zip"),
        ([("a.zip", zipped({}))], 422, "no file"),
        ([("a.zip", zipped({"1.out": b"0" * (4 << 20)}))], 413, "Unpacked, the files are larger than 3 MiB"),
        ([("a.zip", zipped({f"{n}.out": "" for n in range(501)}))], 413, "at most 500 files"),
        ([("1.out", b"0" * (5 << 19))], 413, "1.out is larger than 2 MiB"),
        ([("1.out", b"0" * (4 << 20))], 413, "What you sent is larger than 3 MiB"),
    ]:
        response = send(pupil, *sent)
        assert (response.status_code, reason in response.text) == (status, True), response.text
    assert send(pupil, ("1.out", "4711"), contest="cup").status_code == 422
    assert (stored(), pupil.json("submissions")["items"]) == (before, [])


@only_on("sqlite")
def test_only_outputs_get_the_larger_limit(site, tmp_path):
    pupil, browser, large = site.api("first"), site.browser("first"), ("1.out", os.urandom(3 << 19))
    assert "larger than 1 MiB" in send(pupil, large, problem="echo").text
    publish(site.database, output_task(tmp_path))
    assert send(site.anonymous(), large).status_code == 401
    assert "larger than 1 MiB" in browser.send_form("/problems/echo/submissions", {"file": large}).text
    assert browser.send_form("/problems/twice/submissions", {"file": large}).status_code == 303
    assert pupil.get("/api/v1/submissions/1/source").content == large[1]


@only_on("sqlite")
def test_a_retry_is_the_same_submission_only_if_all_its_files_are(pupil):
    pupil.headers["Idempotency-Key"] = "same"
    assert [send(pupil, ("1.out", "22"), ("2.out", each)).json()["id"] for each in "556"] == [1, 1, 2]


@only_on("sqlite")
def test_a_program_may_go_with_outputs_and_its_tests_stay_secret(site, tmp_path):
    publish(site.database, doubling(tmp_path, kind=Batch(takes_outputs=True, outputs_only=("4",))))
    pupil = site.api("first")
    assert unzipped(pupil.get("/api/v1/problems/twice/inputs.zip").content) == {"4.in": b"44\n"}
    assert judged(site, pupil, PROGRAM)["score"] == 75
    assert judged(site, pupil, PROGRAM, ("3.out", "0"), ("4.out", "88"))["score"] == 75
    last = judged(site, pupil, PROGRAM)
    assert (last["score"], taken(last)) == (100, {"4": ("4.out", 2)})


@only_on("sqlite")
def test_a_rejudge_after_the_kind_has_changed_gives_verdicts(site, pupil, tmp_path):
    judged(site, pupil, ("1.out", "22"))
    publish(site.database, doubling(tmp_path))
    judged(site, pupil, PROGRAM)
    site.rejudged(submission=1)
    publish(site.database, output_task(tmp_path))
    site.rejudged(submission=2)
    assert [pupil.json(f"submissions/{number}")["score"] for number in (1, 2)] == [0, 0]
