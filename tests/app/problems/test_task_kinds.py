"""Each kind of task, made from nothing through the API. All of them add two numbers."""

import dataclasses
from fractions import Fraction

import pytest

from app.ground.settings import Settings
from app.problems import versions
from app.queue import resuming
from app.storage import backups
from judge.languages import Source
from judge.problem import Communication, Protocol
from tests.app.problems.authors import Author
from tests.app.site import Site, only_on, shared_out
from tests.app.submissions import tasks

SUM = "print(sum(map(int, input().split())))"
INTERACTOR = """import sys
numbers = open(sys.argv[1]).read().split()
print(*numbers, flush=True)
sys.exit(int(input()) != sum(map(int, numbers)))
"""
# Each process doubles the number that it gets, and adds its own number.
MANAGER = """import sys
numbers, total = list(map(int, input().split())), 0
for at, number in enumerate(numbers):
    giving = open(sys.argv[2 * at + 2], "w")
    taking = open(sys.argv[2 * at + 1])
    print(number, file=giving, flush=True)
    total += int(taking.readline())
print(float(total == 2 * sum(numbers) + 1))
"""
ON_STREAMS = "import sys\nprint(2 * int(input()) + int(sys.argv[1]))"
ON_FIFOS = """import sys
given = open(sys.argv[1])
with open(sys.argv[2], "w") as answer:
    print(2 * int(given.readline()) + int(sys.argv[3]), file=answer)
"""
PASSES = """import sys
numbers = list(map(int, open(sys.argv[1]).read().split()))
if int(input()) != sum(numbers):
    sys.exit(43)
if len(numbers) == 2:
    print(*numbers, 100, file=open(sys.argv[3] + "nextpass.in", "w"))
sys.exit(42)
"""
TWO_STEPS = """import sys
if sys.argv[1] == "0":
    open(sys.argv[2], "w").write(input())
else:
    print(sum(map(int, open(sys.argv[2]).read().split())))
"""
# Its score is the output, out of the answer.
SHARES = "import sys\nprint(int(open(sys.argv[3]).read()) / int(open(sys.argv[2]).read()))"
TALKING = {"kind": "communication", "processes": 2}


@shared_out(
    ("settings", "jury", "right", "wrong"),
    [
        ({"kind": "interactive"}, ("interactor", INTERACTOR), SUM, "input()\nprint(0)"),
        (TALKING, ("manager", MANAGER), ON_STREAMS, "print(2 * int(input()))"),
        (TALKING | {"fifos": True}, ("manager", MANAGER), ON_FIFOS, ON_FIFOS.replace("2 *", "3 *")),
        ({"kind": "multi-pass"}, ("checker", PASSES), SUM, "print(sum(map(int, input().split()[:2])))"),
        ({"kind": "two-steps"}, None, TWO_STEPS, TWO_STEPS.replace("sum", "max")),
    ],
)
def test_a_kind_from_nothing_to_its_verdicts(author, settings, jury, right, wrong):
    assert author.change(**settings, time_limit=5).items() >= settings.items()
    if jury:
        assert author.program(jury[0], "jury.py", jury[1])["status"] == "applied"
    author.program("reference", "right.py", right)
    author.program("solution", "wrong.py", wrong, expected="WA", fails=["main"])
    assert author.test("19 23", group="main")["status"] == "applied"
    assert author.tests() == {"main-01": ("19 23", "" if jury else "42")}
    assert [author.outcome(right), author.outcome(wrong)] == [("AC", 100), ("WA", 0)]
    found = author.verified()
    assert (found["sound"], found["tried"], author.settings()["kind"]) == (True, 2, settings["kind"])


@shared_out(
    ("settings", "inputs"), [({"kind": "output-only"}, ["main-01.in"]), ({"takes_outputs": True}, [])]
)
def test_a_task_that_takes_outputs(site, author, settings, inputs):
    author.change(**settings, public=True)
    author.program("reference", "right.py", SUM)
    author.test("19 23", group="main")
    pupil = site.api("first")
    assert [each["name"] for each in pupil.json("problems/sum")["inputs"]] == inputs
    sent = [tasks.judged(site, pupil, ("main-01.out", text), problem="sum") for text in ("41", "42")]
    assert [(each["verdict"], each["score"]) for each in sent] == [("WA", 0), ("AC", 100)]
    assert author.verified()["sound"]


@pytest.mark.slow
@only_on("sqlite")
def test_a_function_task_through_a_rejudge_and_a_backup(site, author, tmp_path):
    grader = '#include <stdio.h>\n#include "add.h"\n'
    grader += 'int main() { int a, b; scanf("%d %d", &a, &b); printf("%d", add(a, b)); }'
    right, wrong = "int add(int a, int b) { return a + b; }", "int add(int a, int b) { return 42; }"
    assert author.grader({"grader.c": grader, "add.h": "int add(int a, int b);"})["status"] == "applied"
    assert (
        "Remove your main" in author.program("reference", "whole.c", f"{right} int main() {{}}")["faults"][1]
    )
    author.program("reference", "right.c", right)
    author.test("19 23", group="main")
    author.test("1 2", group="main")
    assert [author.outcome(each, "a.c") for each in (right, wrong)] == [("AC", 100), ("WA", 50)]
    assert [each["name"] for each in author.jury.json("problems/sum")["attachments"]] == ["c/add.h"]
    assert author.jury.submit(SUM, problem="sum").status_code == 422

    author.grader(template={"add.c": wrong})
    assert (author.settings()["outdated_submissions"], author.verified()["sound"]) == (0, True)
    author.grader({"grader.c": grader.replace("add(a, b)", "add(a, b) - (a == 19)")})
    assert author.settings()["outdated_submissions"] == 2
    site.rejudged(problem="sum", outdated=True)
    assert [author.jury.json(f"submissions/{number}")["score"] for number in (1, 2)] == [50, 0]

    backups.write(site.database, tmp_path / "backup")
    restored = Site(Settings(database_url=f"sqlite:///{tmp_path / 'restored.db'}"), site.engine)
    backups.restore(restored.database, tmp_path / "backup", resuming.after_restore)
    again = Author(restored)
    assert (again.settings(), again.outcome(right, "a.c")) == (author.settings(), ("WA", 50))
    restored.database.close()


@only_on("sqlite")
def test_a_grader_or_a_template_that_does_not_compile_changes_nothing(author):
    grader = {"grader.py": "import adding\nprint(adding.add(1, 2))"}
    assert "grader.py does not compile" in author.grader({"grader.py": "import adding\nprint(("})["faults"][0]
    assert (
        "template does not compile" in author.grader(grader, template={"adding.py": "def add(:"})["faults"][0]
    )
    assert author.settings()["version"] == 1
    author.program("solution", "old.c", "int main() {}")
    author.grader(grader)
    assert author.verified()["test_faults"][1] == "old.c is in a language that has no grader."
    author.jury.call("DELETE", "problems/sum/graders/python")
    assert author.settings()["graders"] == []


@pytest.mark.slow
@only_on("sqlite")
@pytest.mark.parametrize("kind", ["interactive", "communication", "multi-pass"])
def test_a_half_made_problem_is_never_judged_as_another_kind(site, kind):
    author = Author(site, "echo")
    lacking = author.change(kind=kind)["lacking"]
    assert "nothing can be judged" in lacking
    assert author.outcome("print(input())")[0] == "JE"
    assert (author.verified()["sound"], author.verified()["test_faults"]) == (False, [lacking])
    assert author.jury.get("/api/v1/problems/echo/package").status_code == 409
    assert lacking in site.browser("jury").get("/contests/cup").text
    assert (author.change(kind="batch")["lacking"], author.settings()["outdated_submissions"]) == ("", 1)


@only_on("sqlite")
def test_contradictions_are_refused_with_their_cause(author):
    def refusal(**change):
        return author.change(422, **change)["detail"]

    assert "only for the kind “Communication”" in refusal(processes=2)
    assert "no named input" in refusal(kind="two-steps", input_file="a.in")
    assert "Only the ICPC/Kattis protocol" in refusal(kind="multi-pass", protocol="cms")
    assert "checker of its own" in refusal(groups=[{"name": "main", "points": 1, "threshold": 5}])
    author.program("manager", "manager.py", MANAGER)
    for kind in ("batch", "output-only", "two-steps"):
        assert "nothing talks to manager.py" in refusal(kind=kind)
    author.test("1 2", group="main")
    author.jury.call("DELETE", "problems/sum/programs/manager/manager.py")
    assert "no manager" in author.settings()["lacking"]
    assert author.change(kind="output-only")["answers_missing"]
    response = author.jury.post(
        "/api/v1/problems/sum/graders", files={"files": ("grader.c", "int main() {}")}
    )
    assert "cannot have a grader" in response.json()["detail"]
    assert (
        "from “Communication (processes: 1; standard streams)” to “Output-only”"
        in author.settings()["versions"][0]["note"]
    )


def test_each_rule_of_a_group_with_shared_tests(author):
    rules = {"min": 10, "sum": 20, "product": 30, "best": 40}
    groups = [{"name": name, "points": points, "scoring": name} for name, points in rules.items()]
    author.program("checker", "shares.py", SHARES)
    author.change(protocol="cms", groups=[*groups, {"name": "low", "points": 7, "threshold": 0.5}])
    author.test("1", "4", group="min")
    author.test("2", "8", group="min")
    for name in ("sum", "product", "best", "low"):
        assert author.share(group=name, all_of="min")["status"] == "applied"
    assert author.outcome("print(2)")[1] == 10 / 4 + 20 * 3 / 8 + 30 / 8 + 40 / 2 + 7
    author.program("solution", "half.py", "print(2)", partial=True, points="40.75", passes=["low", "best"])
    [trial] = author.verified()["solutions"]
    assert (trial["partly_right"], trial["partly_right_groups"]) == (True, list(rules))
    assert (trial["surprising_groups"], trial["failed"], trial["expected_scores"]) == (
        ["best"],
        True,
        [40.75] * 2,
    )
    assert "Not as expected in: best" in author.site.browser("jury").get("/problems/sum/verification").text

    author.test("1", "2", replaces="sum-01")
    assert {answer for given, answer in author.tests().values() if given == "1"} == {"2"}
    author.jury.call("POST", "problems/sum/shared-tests", 409, group="sum", tests=["min-01"])
    author.jury.call("POST", "problems/sum/shared-tests", 422, group="samples", tests=["min-01"])


@only_on("sqlite")
def test_a_test_is_shared_only_within_the_groups_constraints(author):
    author.program("validator", "v.py", "import sys\nsys.exit(int(input()) > int((sys.argv[1:] or [99])[0]))")
    author.change(
        groups=[{"name": "small", "points": 1, "validator_arguments": "9"}, {"name": "main", "points": 1}]
    )
    author.test("10", "10", group="main")
    assert (
        author.share(group="small", tests=["main-01"])["faults"][0]
        == "Test main-01 breaks the constraints of small."
    )


@only_on("sqlite")
def test_a_checkers_full_score_scales_its_scores(author):
    author.program("checker", "c.py", "print(5)")
    author.test("1", "1", group="main")
    author.change(protocol="petlja")
    assert author.outcome("print(1)") == ("AC", 5)
    assert author.change(full_score=20)["outdated_submissions"] == 1
    assert author.outcome("print(1)") == ("AC", 25)


@only_on("sqlite")
def test_the_output_limit_follows_the_largest_answer(author):
    author.change(output_limit=1)
    author.test("1", "1234567\n" * 2**17, group="main")
    assert author.settings()["output_limit"] == 2
    assert "2 MiB fits" in author.change(422, output_limit=1)["detail"]


@only_on("sqlite")
def test_editing_an_imported_problem_keeps_what_the_forms_do_not_show(site, tmp_path):
    program = Source.from_bytes("jury.py", b"pass")
    problem = tasks.function_task(tmp_path)
    tests = tuple(
        dataclasses.replace(each, time_limit=0.5, arguments=("x",)) for each in problem.groups[1].tests
    )
    group = dataclasses.replace(
        problem.groups[1], scoring="product", threshold=Fraction(1, 3), validators=(program,), tests=tests
    )
    settings = {
        "interactor": program,
        "protocol": Protocol.CMS,
        "checker": "lines",
        "scores_in_percent": True,
    }
    kind = Communication(processes=3, fifos=True, always_numbered=True)
    tasks.publish(site.database, dataclasses.replace(problem, groups=(group,), kind=kind, **settings))

    def stored():
        with site.database.read() as db:
            return versions.current(db, "twice").content

    before = stored()
    assert site.browser("jury").send_back("/problems/twice/settings", memory_limit="99").is_redirect
    Author(site, "twice").change(groups=[{"name": "main", "points": 100}])
    assert stored() == before | {"memory_limit": 99}


@only_on("sqlite")
def test_the_form_sends_only_the_options_of_the_chosen_kind(site, author):
    form = {
        "kind": "communication",
        "processes": "4",
        "fifos": "true",
        "passes": "7",
        "takes_outputs": "true",
    }
    assert site.browser("jury").send_back("/problems/sum/settings", **form).is_redirect
    assert [author.settings()[name] for name in form] == ["communication", 4, True, 2, False]


@only_on("sqlite")
def test_a_verification_that_tried_nothing_does_not_say_that_all_is_well(site):
    found, browser = Author(site, "echo").verified(), site.browser("jury")
    assert (found["sound"], found["tried"], "No solution was tried" in found["warnings"][0]) == (
        None,
        0,
        True,
    )
    assert "No fault found" not in browser.get("/problems/echo/verification").text
    assert "The verification of echo tried no solution." in browser.get("/contests/cup").text
