import dataclasses
import re
from pathlib import Path

import pytest

from judge.errors import InputError, JudgeError
from judge.explaining import explain, obstacle, search
from judge.explaining.budget import Allowance, Budget
from judge.explaining.secrecy import SecretTests
from judge.problem import Solution
from judge.verdicts import Verdict
from tests.judge.explaining import peaks
from tests.judge.explaining.peaks import ALLOWS_EMPTY, OVERFLOWS, REFERENCE, first_doing, source

IN_PYTHON = """from itertools import accumulate
input()
print(max(accumulate(map(int, input().split()), lambda before, number: max(before, 0) + number)))
"""
SVG = '<svg xmlns="http://www.w3.org/2000/svg">%s</svg>'


@pytest.fixture
def explained(engine, tmp_path, monkeypatch):
    monkeypatch.setattr(search, "_SEARCHING", Allowance(80, 600, 80, 600))
    # Only counts decide, however slow the machine is.
    monkeypatch.setattr(Budget, "_cpu_seconds", lambda _: 0)
    return lambda text, **changes: explain(engine, peaks.problem(tmp_path, **changes), source(text))


def test_a_case_has_the_input_both_outputs_and_the_reason(explained):
    found = explained(ALLOWS_EMPTY)
    case = found.case
    assert (case.verdict, case.input, case.output, case.expected) == ("WA", b"1\n-1\n", b"0\n", b"-1\n")
    assert "-1" in str(found.message)
    assert found.picture is None


def test_a_fault_that_needs_large_values_keeps_them(explained):
    count, *numbers = map(int, explained(OVERFLOWS).case.input.split())
    assert 3 <= count <= 8
    assert sum(numbers) >= 2**31


@pytest.mark.slow
def test_a_crash_that_needs_a_long_input_gets_the_shortest(explained):
    case = explained(first_doing("if (count >= 50) return 1;")).case
    assert (case.verdict, case.input.split()) == ("RTE", [b"51", *[b"1"] * 51])


def test_a_secret_test_is_never_the_case_however_it_is_spaced(explained):
    assert explained(ALLOWS_EMPTY, secrets=["1\r\n  -1", "1 -2\n\n"]).case.input == b"1\n-3\n"


def test_secret_tests_that_start_alike_are_told_apart(tmp_path):
    start = "100\n" + "7 " * 99
    secrets = SecretTests(peaks.problem(tmp_path, secrets=[start + "12\n", start + "3\n"]))
    endings = ("12", "\n3", "1 2", "4")
    assert [(start + ending).encode() in secrets for ending in endings] == [True, True, False, False]


def test_where_nothing_is_found_it_says_how_much_was_tried(explained):
    found = explained(REFERENCE)
    assert (found.case, found.effort.tried) == (None, 80)
    assert str(found.message) == "No failing case was found. Inputs tried: 80. Lines in the longest: 2."


@pytest.mark.slow
def test_a_slow_solution_is_spared_what_it_would_not_finish(explained):
    hangs = "if (number > 1000 || number < -1000) for (;;);"
    found = explained(first_doing(hangs), time_limit=0.1)
    assert found.case is None
    assert 0 < found.effort.over_limits < 12 < found.effort.tried
    assert "too slow" in str(found.message)
    assert explained(first_doing(hangs + "if (count > 11) return 1;"), time_limit=0.1).case.verdict == "RTE"


def test_an_accepted_solution_that_is_wrong_cannot_blame_a_right_one(explained):
    jury = {
        "reference": source(IN_PYTHON, "a.py"),
        "solutions": (Solution(source(ALLOWS_EMPTY), Verdict.AC),),
    }
    found = explained(REFERENCE, **jury)
    assert (found.case, "failed once" in str(found.message)) == (None, False)


def test_a_thorough_search_trusts_only_the_reference(engine, tmp_path):
    wrong = source(ALLOWS_EMPTY)
    problem = peaks.problem(
        tmp_path, reference=source(IN_PYTHON, "a.py"), solutions=(Solution(wrong, Verdict.AC),)
    )
    assert explain(engine, problem, wrong, thorough=True).case.input == b"1\n-1\n"


def test_a_failure_that_does_not_happen_again_is_not_shown(explained, monkeypatch):
    monkeypatch.setattr(search.Examiner, "fails_generated", lambda *_: True)
    found = explained(REFERENCE)
    assert found.case is None
    assert "not when it was run again: 5." in str(found.message)


def test_a_problem_with_files_and_a_checker_of_its_own(explained):
    checker = "import sys; sys.exit(open(sys.argv[2]).read() != open(sys.argv[3]).read() and 'Not the peak.')"
    opening = 'int main(void) { freopen("in", "r", stdin); freopen("out", "w", stdout);'
    found = explained(
        ALLOWS_EMPTY.replace("int main(void) {", opening),
        input_file="in",
        output_file="out",
        checker_programs=(source(checker, "checker.py"),),
    )
    assert (found.case.input, found.case.output) == (b"1\n-1\n", b"0\n")
    assert str(found.message) == "The checker says: Not the peak."


def test_a_generator_may_print_one_input_and_ignore_the_bounds(explained):
    generator = source("import sys; n = int(sys.argv[1]) - 1; print(n); print(*[-n] * n)", "one.py")
    assert explained(ALLOWS_EMPTY, generator=generator).case.input == b"1\n-1\n"


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"reference": None}, "needs a right solution"),
        ({"interactor": source(REFERENCE)}, "interactive"),
        ({"generator": source("int main(void) { return 4; }")}, r"a.c 1 \d+” printed no input.*exit code 4"),
        ({"generator": source("print(0); print()", "a.py")}, "The validator says: .*N numbers"),
    ],
)
def test_a_problem_that_cannot_be_explained_says_why(explained, changes, cause):
    with pytest.raises(InputError, match=cause):
        explained(ALLOWS_EMPTY, **changes)


@pytest.mark.parametrize("lacking", ["generator", "validators", "reference"])
def test_the_service_is_told_that_a_problem_lacks_a_program(lacking):
    programs = {"generator": True, "validators": True, "reference": True, "interactor": None}
    assert not obstacle(**programs)
    assert "needs a generator, a validator" in str(obstacle(**programs | {lacking: None}))


def test_a_broken_reference_is_a_judge_error(explained, monkeypatch):
    monkeypatch.setattr(search, "_SEARCHING", Allowance(5, 600, 5, 600))
    with pytest.raises(JudgeError, match="failed on every generated input"):
        explained(ALLOWS_EMPTY, reference=source("int main(void) { return 1; }"))


@pytest.mark.parametrize(
    ("illustrator", "picture"),
    [
        (
            f"import sys; print('{SVG}' % [int(open(x).readlines()[-1]) for x in sys.argv[1:]])",
            SVG % [-1, 0, -1],
        ),
        ("print('<html></html>')", None),
        ("print('<svg')", None),
        ("1 / 0", None),
    ],
)
def test_a_picture_is_shown_only_if_it_is_svg(explained, illustrator, picture):
    found = explained(ALLOWS_EMPTY, illustrator=source(illustrator, "draw.py"))
    assert (found.case.input, found.picture) == (b"1\n-1\n", picture)


@pytest.mark.slow
def test_the_strict_rule_is_followed(engine, bundled_problem):
    problem = dataclasses.replace(bundled_problem("roboti"), strict=True)
    (other,) = (each.source for each in problem.solutions if "by_default" in each.source.name)
    assert "not the preferred answer" in str(explain(engine, problem, other).message)


def test_the_manual_shows_this_very_problem():
    manual = (Path(__file__).parents[3] / "docs/organizers/explaining.md").read_text()
    shown = re.findall(r"```(?:python|c)\n(.*?)```", manual, re.S)
    assert shown[:3] == [peaks.GENERATOR, peaks.VALIDATOR, REFERENCE]
