"""Function tasks, and programs of several files."""

import base64
import html

import pytest

from judge.languages import Source
from judge.problem import Communication, MultiPass, Protocol, TwoSteps
from tests.app.icpc.reading import Reader
from tests.app.site import only_on
from tests.app.submissions.tasks import SECRET, TEMPLATES, doubling, function_task, judged, publish, send
from tests.app.web.routes import everything_seen_by
from tests.archives import unzipped, zipped
from tests.judge.kinds import test_communication, test_multi_pass

FUNCTION = "def twice(n):\n    return 2 * n\n"
SEVERAL = {
    "main.c": b'\xef\xbb\xbf\xef\xbb\xbf#include <stdio.h>\r\n#include "lib.h"\r\n'
    b'int main() { int n; scanf("%d", &n); printf("%d", f(n)); }',
    "lib.h": "int f(int); // удвостручи\n".encode("cp1251"),
    "lib.c": b"int f(int n) { return 2 * n; }\n",
}


def tried(site, client, *files, **fields):
    number = client.upload("runs", [("file", each) for each in files], problem="twice", **fields)["id"]
    site.work()
    return [(each["verdict"], each["output"]) for each in client.json(f"runs/{number}")["results"]]


@only_on("sqlite")
def test_a_function_task_takes_its_graders_languages_and_keeps_the_grader_secret(site, tmp_path):
    publish(site.database, function_task(tmp_path))
    pupil = site.api("first")
    assert {each["id"] for each in pupil.json("problems/twice")["languages"]} == {"cpp", "python"}
    assert "Use one of: C++, Python" in send(pupil, ("a.c", "int twice;")).text
    assert judged(site, pupil, ("mine.py", FUNCTION))["score"] == 100
    assert tried(site, pupil, ("mine.py", FUNCTION)) == [("AC", "10\n")]
    assert tried(site, pupil, ("mine.py", FUNCTION), input="21") == [(None, "got 42\n")]
    assert SECRET[-11:] not in everything_seen_by(site, "first", problem="twice")


@only_on("sqlite")
def test_the_template_is_in_the_editor_and_gives_way_to_a_file(site, tmp_path):
    publish(site.database, function_task(tmp_path))
    browser = site.browser("first")
    for query, language in (("", "cpp"), ("?template=python", "python"), ("?template=c", "cpp")):
        page = html.unescape(browser.get(f"/problems/twice{query}").text)
        assert f"{TEMPLATES[language]}</textarea>" in page
        assert f'<option value="{language}" selected>' in page
    form = {"text": TEMPLATES["cpp"].replace("\n", "\r\n"), "language": "cpp"}
    assert browser.send_form("/problems/twice/submissions", {"file": ("a.py", FUNCTION)}, **form).is_redirect
    assert browser.send_form("/problems/twice/submissions", text=FUNCTION, language="python").is_redirect
    site.work()
    assert [each["score"] for each in site.api("first").json("submissions")["items"]] == [100, 100]


def test_every_file_of_a_program_is_judged_shown_and_kept_as_it_came(site, tmp_path):
    publish(site.database, doubling(tmp_path))
    pupil, project = site.api("first"), {f"project/{name}": content for name, content in SEVERAL.items()}
    for number, sent in enumerate((SEVERAL.items(), [("project.zip", zipped(project))]), 1):
        result = judged(site, pupil, *sent)
        assert (result["score"], result["language"], result["file_name"]) == (100, "c", "main.c")
        assert unzipped(pupil.get(f"/api/v1/submissions/{number}/source").content) == SEVERAL
    page = site.browser("first").get("/submissions/1").text
    assert (page.count('class="line-numbers"'), "удвостручи" in page) == (3, True)
    assert tried(site, pupil, *SEVERAL.items(), input="4") == [(None, "8")]
    assert site.rejudged(problem="twice")["verdicts"] == []


@only_on("sqlite")
def test_what_a_projects_folder_holds_besides_sources_is_named_and_left_out(site, tmp_path):
    publish(site.database, doubling(tmp_path))
    project = zipped(SEVERAL | {"bin/Debug/a.exe": b"MZ\0\0" * 100_000, "a.cbp": "<project/>"})
    result = judged(site, site.api("first"), ("project.zip", project))
    unused = {each["name"] for each in result["files"] if each["role"] == "unused"}
    assert (result["score"], unused) == (100, {"bin/Debug/a.exe", "a.cbp"})
    assert site.browser("first").get("/submissions/1").status_code == 200


@only_on("sqlite")
def test_the_contest_api_takes_several_files_as_domjudge_and_as_the_specification_send_them(site, tmp_path):
    publish(site.database, doubling(tmp_path))
    site.api("jury").call("PATCH", "contests/cup", problems=["twice"])
    team = Reader(site, "first", "cup")
    address, fields = f"{team.address}/submissions", {"problem": "twice", "language": "c"}
    assert team.client.post(
        address, data=fields, files=[("code[]", each) for each in SEVERAL.items()]
    ).is_success
    body = {
        "problem_id": "twice",
        "language_id": "c",
        "files": [{"data": base64.b64encode(zipped(SEVERAL)).decode()}],
    }
    assert team.client.post(address, json=body).status_code == 201
    site.work()
    assert [each["judgement_type_id"] for each in team.get("judgements")] == ["AC", "AC"]
    assert unzipped(team.client.get(f"{address}/2/files").content) == SEVERAL
    for change, status in (({"team_id": "2"}, 403), ({"id": "9"}, 422), ({"files": [{"data": "a"}]}, 422)):
        assert team.client.post(address, json=body | change).status_code == status
    assert (
        team.client.post(address, content="{", headers={"Content-Type": "application/json"}).status_code
        == 422
    )


_MANAGER = test_communication.MANAGER.replace("BEFORE", "").replace("AFTER", "")
_VALIDATOR = (
    test_multi_pass.VALIDATOR.replace("TALK", "").replace("< 40", "< 11").replace("score.txt", "notes")
)
_DOUBLE = "print(2 * int(input()), flush=True)"
_IN_TWO_STEPS = """import sys
if sys.argv[1] == "0":
    open(sys.argv[2], "w").write(input())
else:
    print(2 * int(open(sys.argv[2]).read()))
"""


@only_on("sqlite")
@pytest.mark.parametrize(
    ("kind", "jury", "solution", "words"),
    [
        (
            Communication(processes=2),
            {"interactor": Source.from_bytes("manager.c", _MANAGER.encode()), "protocol": Protocol.CMS},
            _DOUBLE,
            "A communication task.",
        ),
        (
            MultiPass(),
            {
                "checker_programs": (Source.from_bytes("v.py", _VALIDATOR.encode()),),
                "protocol": Protocol.KATTIS,
            },
            _DOUBLE,
            "A multi-pass task.",
        ),
        (TwoSteps(), {}, _IN_TWO_STEPS, "A two-step task."),
    ],
    ids=["communication", "multi-pass", "two-steps"],
)
def test_each_kind_is_named_tried_and_judged(site, tmp_path, kind, jury, solution, words):
    publish(site.database, doubling(tmp_path, kind=kind, **jury))
    pupil, page, program = (
        site.api("first"),
        site.browser("first").get("/problems/twice").text,
        ("a.py", solution),
    )
    assert [verdict for verdict, _ in tried(site, pupil, program)] == ["AC"]
    assert judged(site, pupil, program)["score"] == 100
    own = pupil.post("/api/v1/runs", data={"problem": "twice", "input": "1"}, files={"file": program})
    assert (words in page, "Try your own input" in page, own.is_success) == (True, *[not jury] * 2)
    assert "No failing case" in site.api("jury").post("/api/v1/problems/twice/audits").text
