import pytest

from tests.app.site import echo_solution

SUM = "print(sum(map(int, input().split())))"
GENERATOR = "import sys; print(*sys.argv[1:])"
VALIDATOR = """import sys
numbers = list(map(int, input().split()))
if len(numbers) != 2 or max(numbers) > int((sys.argv[1:] or [1000])[0]):
    sys.exit("line 1: two small numbers are wanted")
"""
# Accepts any output within one of the answer.
CHECKER = """import sys
got, wanted = (open(name).read().split() for name in sys.argv[2:4])
sys.exit(not (len(got) == 1 and got[0].isdigit() and abs(int(got[0]) - int(wanted[0])) <= 1))
"""


def test_a_problem_from_nothing_to_a_verdict(site, author):
    jury, pupil = author.jury, site.api("first")
    groups = [
        {"name": "small", "points": 30, "validator_arguments": "9"},
        {"name": "main", "points": 70, "scoring": "each"},
    ]
    jury.call("PATCH", "problems/sum", statements={"en": "Print $a+b$."}, time_limit=2, groups=groups)
    for part, text in (
        ("reference", SUM),
        ("generator", GENERATOR),
        ("validator", VALIDATOR),
        ("checker", CHECKER),
    ):
        assert author.program(part, f"{part}.py", text)["status"] == "applied"
    author.test("1 2", group="samples")
    author.test("3 4\r\n", group="small")
    assert "breaks the constraints of small" in author.test("30 4", group="small")["faults"][0]
    number = jury.call("POST", "problems/sum/generate", script="10 20\n\n 500\t500 \r\n")["id"]
    site.work()
    jury.call("POST", f"uploads/{number}/apply")
    assert author.tests() == {
        "samples-01": ("1 2", "3"),
        "small-01": ("3 4", "7"),
        "main-01": ("10 20", "30"),
        "main-02": ("500 500", "1000"),
    }

    assert pupil.submit(SUM, problem="sum").status_code == 404
    jury.call("PATCH", "problems/sum", public=True)
    assert pupil.json("problems/sum")["samples"] == [{"input": "1 2\n", "output": "3\n"}]
    result = site.judged(pupil, "print(min(sum(map(int, input().split())) + 1, 99))", problem="sum")
    assert (result["verdict"], result["score"], result["contest"]) == ("WA", 65, None)


def test_single_tests_are_replaced_and_removed(author):
    author.test("1 1", "2", group="main")
    author.test("2 2", "4", group="main")
    assert author.test("1 1", "two", replaces="main-01")["status"] == "applied"
    author.jury.call("DELETE", "problems/sum/tests/main-02")
    assert author.tests() == {"main-01": ("1 1", "two")}
    assert "already has" in author.test("1 1", "2", group="main")["faults"][0]
    author.jury.call("DELETE", "problems/sum/tests/main-02", 404)


def test_a_program_that_does_not_compile_or_run_changes_nothing(site, author):
    refused = author.program("checker", "check.c", "int main( {")
    assert (refused["status"], refused["faults"][0]) == ("failed", "check.c does not compile.")
    assert "error" in refused["faults"][1]
    assert author.jury.json("problems/sum/settings")["version"] == 1
    author.program("generator", "g.py", "exit('no seed')")
    number = author.jury.call("POST", "problems/sum/generate", script="1")["id"]
    site.work()
    assert "no seed" in author.jury.json(f"uploads/{number}")["faults"][0]


def test_a_program_may_bring_the_files_that_it_includes(author):
    text = '#include "answer.h"\n#include <stdio.h>\nint main() { puts(ANSWER); }'
    author.program("reference", "r.c", text, [("answer.h", '#define ANSWER "42"\r\n'.encode("utf-16"))])
    author.test("?", group="main")
    assert author.tests() == {"main-01": ("?", "42")}


def test_verification_compares_expected_with_actual(site, author):
    author.test("1 2", "3", group="main")
    author.test("5 5 5", "15", group="main")
    author.program("reference", "right.py", SUM)
    author.program("solution", "wrong.py", "print(3)", expected="WA")
    found = author.verified()
    assert (found["sound"], found["suggested_time_limit"] > 0) == (True, True)
    assert [(each["name"], each["score"], each["groups"]["main"]) for each in found["solutions"]] == [
        ("right.py", 100, "AC"),
        ("wrong.py", 50, "WA"),
    ]
    author.program("validator", "v.py", VALIDATOR)
    author.program("checker", "lax.py", "pass")
    found = author.verified()
    assert [each["failed"] for each in found["solutions"]] == [False, True]
    assert found["test_faults"][0] == "main-02, line 1: two small numbers are wanted"
    assert "checker accepts" in found["test_faults"][1]
    page = site.browser("jury").get("/problems/sum/verification").text
    assert ("The problem has faults" in page, "<circle" in page) == (True, True)


@pytest.mark.parametrize(
    ("change", "status", "reason"),
    [
        ({"groups": []}, 409, "Remove the tests of main first"),
        (
            {"groups": [{"name": "main", "points": 1}, {"name": "main", "points": 1}]},
            409,
            "already is a group",
        ),
        ({"groups": [{"name": "A b", "points": 1}]}, 422, "A group's name"),
        ({"groups": [{"name": "main", "points": 1, "validator_arguments": "'"}]}, 422, "unclosed quote"),
        ({"title": {"en": " "}}, 422, "title"),
        ({"time_limit": 0}, 422, "time_limit"),
        ({"input_file": "../answer"}, 422, "input_file"),
        ({"checker": "anything"}, 422, "checker"),
        ({"strict": True}, 422, "no strict rule"),
    ],
)
def test_a_bad_change_names_its_cause_and_makes_no_version(site, change, status, reason):
    jury = site.api("jury")
    assert reason in jury.call("PATCH", "problems/echo", status, **change)["detail"]
    assert jury.json("problems/echo/settings")["version"] == 1


def test_named_files_replace_the_standard_streams(site):
    site.api("jury").call("PATCH", "problems/echo", input_file="echo.in", output_file="echo.out")
    source = "open('echo.out', 'w').write(open('echo.in').read())"
    assert [site.judged(site.api("first"), each)["verdict"] for each in (source, "print(5)")] == ["AC", "WA"]


def test_a_picture_is_shown_but_a_document_is_only_downloaded(site):
    jury, pupil = site.api("jury"), site.browser("first")
    names = [
        jury.upload("problems/echo/files", {"file": (name, "<script>alert(1)</script>")})["name"]
        for name in ("моја слика.svg", "page.html")
    ]
    assert names == ["moja-slika.svg", "page.html"]
    picture, document = (pupil.get(f"/problems/echo/pictures/{name}").headers for name in names)
    assert (picture["content-type"], "sandbox" in picture["content-security-policy"]) == (
        "image/svg+xml",
        True,
    )
    assert (document["content-type"], document["content-disposition"][:10]) == (
        "application/octet-stream",
        "attachment",
    )


def test_the_settings_form_sent_back_unchanged_makes_no_version(site):
    browser = site.browser("jury")
    for slug in ("echo", "roboti"):
        assert browser.send_back(f"/problems/{slug}/settings").status_code == 303
        assert site.api("jury").json(f"problems/{slug}/settings")["version"] == 1
    browser.send_back("/problems/echo/settings", points=["40", "0"])
    assert site.judged(site.api("first"), echo_solution())["score"] == 40


def test_a_reference_solution_may_use_the_named_files(author):
    author.jury.call("PATCH", "problems/sum", input_file="sum.in", output_file="sum.out")
    author.program("reference", "r.py", "print(int(open('sum.in').read()) + 1, file=open('sum.out', 'w'))")
    author.test("41", group="main")
    assert author.tests() == {"main-01": ("41", "42")}


def test_tests_that_were_checked_against_an_older_reference_are_not_applied(site, author):
    author.program("reference", "r.py", "print(1)")
    number = site.checked_upload({"1.in": "1 1"}, "sum")["id"]
    author.program("reference", "r.py", SUM)
    assert "Send them again" in author.jury.call("POST", f"uploads/{number}/apply", 409)["detail"]


def test_a_form_that_was_left_open_undoes_no_later_change(site, author):
    browser = site.browser("jury")
    settings, statement = (browser.form_of(f"/problems/sum/{tab}") for tab in ("settings", "statement"))
    author.program("checker", "c.py", CHECKER)
    author.jury.call("PATCH", "problems/sum", statements={"en": "Theirs."})
    assert browser.post("/problems/sum/settings", data=settings).status_code == 409
    refused = browser.post("/problems/sum/statement", data=statement | {"text": "My long text."})
    assert (refused.status_code, "My long text." in refused.text) == (409, True)
    found = author.jury.json("problems/sum/settings")
    assert (found["own_checker"], found["statements"]) == ("c.py", {"en": "Theirs."})


def test_a_refused_form_keeps_what_was_typed_and_says_why_in_the_readers_language(site):
    browser = site.browser("jury")
    browser.headers["Accept-Language"] = "sr"
    page = browser.send_back("/problems/echo/settings", input_file="ulaz 1.txt", name=["main", "extra"]).text
    assert all(part in page for part in ('value="ulaz 1.txt"', 'value="extra"', "енглеска слова"))


def test_a_problem_can_be_deleted_until_a_contestant_has_submitted(site, author):
    author.test("1 2", "3", group="main")
    site.judged(author.jury, SUM, problem="sum")
    author.jury.submit(SUM, problem="sum")
    author.jury.call("DELETE", "problems/sum")
    assert (len(author.jury.json("problems")), site.worker().work_once()) == (2, False)
    assert site.api("first").submit("1").json() == {"id": 3}
    assert "contest cup" in author.jury.call("DELETE", "problems/echo", 409)["detail"]
    author.jury.call("PATCH", "contests/cup", problems=[])
    assert "have submitted" in author.jury.call("DELETE", "problems/echo", 409)["detail"]
