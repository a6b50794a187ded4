"""Problems that have no generator, and perhaps no validator."""

import dataclasses
from fractions import Fraction

import pytest

from judge.errors import InputError
from judge.explaining import explain, search
from judge.explaining.budget import Allowance, Budget
from judge.explaining.differences import Spot, first_difference
from judge.explaining.generating import GeneratorError
from judge.explaining.shapes import correcting, learning
from judge.problem import FunctionGrader, GeneratorCall, Group, Problem, Solution
from judge.verdicts import Verdict
from tests.judge.explaining import peaks
from tests.judge.explaining.peaks import ALLOWS_EMPTY, OVERFLOWS, REFERENCE, first_doing, source
from tests.judge.problems import make_test

VALIDATOR = source(
    r"""#include <stdio.h>
int main(void) {
    long long count, number;
    if (scanf("%lld", &count) != 1 || count < 1 || count > 1000) return 1;
    while (scanf("%lld", &number) == 1) {
        if (number > 1000000000 || number < -1000000000) return 1;
        count--;
    }
    return count != 0;
}"""
)
SECRET = 731_942_517
TESTS = [*peaks.TESTS, ([4, -9, SECRET, -1, 6, 3], SECRET + 8)]


def problem_of(folder, tests=TESTS, **changes):
    made = [
        make_test(folder, str(at), peaks.input_of(numbers), f"{answer}\n")
        for at, (numbers, answer) in enumerate(tests)
    ]
    groups = (
        Group("sample", Fraction(0), tuple(made[:1]), samples=True),
        Group("main", Fraction(100), tuple(made[1:])),
    )
    return Problem("peaks", {"en": "Peaks"}, groups, **{"reference": source(REFERENCE)} | changes)


@pytest.fixture
def explained(engine, tmp_path, monkeypatch):
    monkeypatch.setattr(search, "_SEARCHING", Allowance(120, 600, 120, 600))
    monkeypatch.setattr(Budget, "_cpu_seconds", lambda _: 0)

    def run(text, *, given=None, reveal_tests=False, options=None, **changes):
        problem, reference = problem_of(tmp_path, **changes), given and source(given)
        return explain(
            engine, problem, source(text), reference=reference, reveal_tests=reveal_tests, **options or {}
        )

    return run


def accepted(*texts):
    return tuple(Solution(source(text, f"{at}.c"), Verdict.AC) for at, text in enumerate(texts))


def test_a_validator_and_an_accepted_solution_are_enough(explained):
    found = explained(ALLOWS_EMPTY, validators=(VALIDATOR,), reference=None, solutions=accepted(REFERENCE))
    assert (found.case.input, found.validated) == (b"1\n-1\n", True)


def test_with_tests_alone_a_case_stays_within_what_they_show(explained):
    found = explained(ALLOWS_EMPTY, reference=None, given=REFERENCE)
    # No test has only one number.
    assert (found.case.input, found.validated) == (b"2\n-1 -1\n", False)


def test_large_values_are_tried(explained):
    count, *numbers = map(int, explained(OVERFLOWS).case.input.split())
    assert (count <= 4, sum(numbers) >= 2**31) == (True, True)


def test_a_program_that_relies_on_what_all_tests_keep_is_not_blamed(explained):
    rising = [([1, 2, 5], 8), ([3, 4], 7), ([2, 6, 7, 9], 24), ([1, 3, 4, 8, 9], 25)]
    relies = first_doing("static long long last; if (number <= last) return 1; last = number;")
    found = explained(relies, tests=rising)
    assert (found.case, found.effort.tried > 20) == (None, True)
    assert explained(relies, tests=rising, validators=(VALIDATOR,)).case.verdict == "RTE"


def test_an_input_whose_answer_is_unlike_any_tests_is_not_shown(explained):
    assert explained(ALLOWS_EMPTY, tests=[each for each in TESTS if each[1] > 0]).case is None


def test_no_case_is_shown_where_the_jury_disagrees(explained):
    found = explained(REFERENCE + "\n", reference=source(ALLOWS_EMPTY), solutions=accepted(first_doing(";")))
    assert found.case is None
    assert "the jury's solutions did not agree: 3." in str(found.message)


def test_with_no_validator_one_dissenter_in_a_large_jury_is_heard(explained):
    agreeing = [first_doing(";" * count) for count in range(1, 6)]
    assert explained(ALLOWS_EMPTY, solutions=accepted(*agreeing)).case
    assert explained(ALLOWS_EMPTY, solutions=accepted(*agreeing, ALLOWS_EMPTY + "\n")).case is None


def test_with_no_validator_a_jury_that_is_split_on_other_inputs_proves_nothing(explained):
    rarely = first_doing("if (count > 4) return 1;")
    assert explained(rarely, solutions=accepted(first_doing(";"))).case
    only_on_short_inputs = ALLOWS_EMPTY.replace(
        "count--;) {", "count--;) { if (count > 3) best = -1000000000;"
    )
    found = explained(rarely, solutions=accepted(only_on_short_inputs))
    assert (found.case, found.effort.disputed) == (None, 1)


def test_a_jurys_solution_speaks_for_itself_unless_it_is_doubted(explained):
    jury = {"validators": (VALIDATOR,), "solutions": accepted(first_doing(";"), ALLOWS_EMPTY)}
    assert explained(ALLOWS_EMPTY, **jury).case is None
    assert explained(ALLOWS_EMPTY, given=REFERENCE, **jury).case.input == b"1\n-1\n"


@pytest.mark.usefixtures("explained")
def test_a_program_within_the_tolerance_of_another_right_solution_is_not_blamed(engine, tmp_path):
    def off_by(error):
        return REFERENCE.replace('"%lld\\n", best', f'"%.2f\\n", best + {error}')

    problem = problem_of(tmp_path, reference=source(off_by(-0.4)), validators=(VALIDATOR,), checker="kattis")
    tolerance = ("float_absolute_tolerance", "0.5")
    tests = tuple(dataclasses.replace(test, checker_arguments=tolerance) for test in problem.tests())
    problem = dataclasses.replace(
        problem, groups=(Group("main", Fraction(100), tests),), solutions=accepted(REFERENCE)
    )
    assert explain(engine, problem, source(off_by(0.6))).case
    assert explain(engine, problem, source(off_by(0.4))).case is None


def test_a_validated_case_needs_most_of_the_jury_on_the_references_side(explained):
    def case(*jury):
        return explained(ALLOWS_EMPTY, validators=(VALIDATOR,), solutions=accepted(*jury)).case

    also_wrong = ALLOWS_EMPTY + "\n"
    assert case(also_wrong, first_doing(";")) is None
    assert case(first_doing(";"), also_wrong) is None
    assert case(also_wrong, first_doing(";"), first_doing(";;"))


def test_two_references_must_agree(explained):
    def case(second):
        return explained(OVERFLOWS, given=REFERENCE, options={"second_reference": source(second)}).case

    assert case(first_doing(";"))
    assert case(first_doing("if (sum > 0 && sum + number > 2147483647 && number != 1e9) return 1;")) is None


def test_a_corrected_shape_is_used_and_shapes_can_be_turned_off(explained, tmp_path):
    shape = correcting.with_range(learning.from_problem(problem_of(tmp_path)), "A", "3", "9")
    assert explained(ALLOWS_EMPTY, options={"shape": shape}).case.input == b"3\n-1 -1 -1\n"
    assert explained(ALLOWS_EMPTY, options={"use_shape": False}).case is None


def test_only_who_may_see_the_tests_gets_a_case_from_one(explained):
    fishing = first_doing(f"if (number == {SECRET}) return 1;")
    assert explained(fishing, validators=(VALIDATOR,)).case is None
    assert explained(fishing, validators=(VALIDATOR,), reveal_tests=True).case.input == b"1\n%d\n" % SECRET


def test_a_bound_that_is_one_tests_own_value_is_not_drawn(explained):
    tests = [([1, 2], 3), ([5, SECRET, 1], SECRET + 6), ([7, 7, 7, 7], 28)]
    assert explained(first_doing(f"if (number > {SECRET - 100}) return 1;"), tests=tests).case is None


def test_the_packages_generators_are_called_with_smaller_arguments(explained):
    generator = source("import sys; n = int(sys.argv[1][3:]); print(n); print(*[424242] * n)", "gen.py")
    changes = {"validators": (VALIDATOR,), "generator_calls": (GeneratorCall(generator, ("-n=100000",)),)}
    wrong = first_doing("if (number == 424242) return 1;")
    assert explained(wrong, reveal_tests=True, **changes).case.input == b"1\n424242\n"
    assert explained(wrong, **changes).case is None


def test_a_generator_of_another_convention_does_not_stop_the_search(explained):
    changes = {"validators": (VALIDATOR,), "generator": source("int main(void) { return 4; }")}
    assert explained(ALLOWS_EMPTY, **changes).case.input == b"1\n-1\n"
    with pytest.raises(GeneratorError):
        explained(ALLOWS_EMPTY, options={"use_shape": False}, **changes)


def test_a_function_task_is_explained_like_any_other(explained):
    grader = FunctionGrader(
        "grader.c", {"grader.c": "int peak(void);\nint main(void) { return peak(); }"}, ("peak.c",)
    )
    right, wrong = (
        text.replace("main(void)", "peak(void)")[:-2] + "return 0; }" for text in (REFERENCE, ALLOWS_EMPTY)
    )
    assert explained(wrong, given=right, function_graders={"c": grader}).case.input == b"2\n-1 -1\n"


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"reference": None}, "needs a right solution"),
        ({"given": ALLOWS_EMPTY}, "cannot be the reference: it gets WA on the test 1"),
        ({"given": "int main("}, "does not compile"),
    ],
)
def test_a_missing_or_wrong_reference_is_refused(explained, changes, cause):
    with pytest.raises(InputError, match=cause):
        explained(OVERFLOWS, **changes)


def test_tests_with_no_clear_shape_give_no_case(engine, tmp_path):
    problem = problem_of(tmp_path)
    problem.groups[1].tests[0].input.write_text("2\n-4 -2 1 1 1 1 1\n")
    found = explain(engine, problem, source(ALLOWS_EMPTY))
    assert (found.case, "no clear shape" in str(found.message)) == (None, True)


def test_a_test_that_has_files_of_its_own_cannot_be_imitated(engine, tmp_path):
    problem = problem_of(tmp_path)
    test = dataclasses.replace(problem.groups[0].tests[0], arguments=("x",))
    with pytest.raises(InputError, match="this kind of task"):
        explain(engine, dataclasses.replace(problem, groups=(Group("a", 1, (test,)),)), source(ALLOWS_EMPTY))


@pytest.mark.parametrize(
    ("output", "expected", "spots"),
    [
        ("1 2\n3 44\n", "1 2 3\n5\n", [(2, 3, 2), (2, 1, 1)]),
        ("1\n", "1 2\n", [(1, 2, 0), (1, 3, 1)]),
        ("yes 0.5 7", "YES 0.50000001 8", [(1, 9, 1), (1, 16, 1)]),
        ("ђ yes", "ђ YES", [(1, 3, 3), (1, 3, 3)]),
        ("1  2", "1 2\n", []),
    ],
)
def test_the_first_difference_is_found_in_both_outputs(output, expected, spots):
    found = first_difference(output.encode(), expected.encode())
    assert ([found.output, found.expected] if found else []) == [Spot(*spot) for spot in spots]
