from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from checkers.contract import Outcome
from tests.checkers.cases import checked
from tests.testdata.tasks import SMALL_INPUTS, brute_force, seeded, solve

SAMPLE = "4 3\n1 10\n1 20\n2 40\n"


@pytest.mark.parametrize("output", ["27.5", " 2.7500000000000000E+001\r\n", "+27.50", "275e-1", "27.500275"])
def test_right_numbers(output):
    assert checked("load", SAMPLE, output, "27.5").outcome is Outcome.ACCEPTED


@pytest.mark.parametrize(
    ("output", "said"),
    [
        ("27,5", "has a comma"),
        ("27.5003", "not close enough"),
        ("55", "the answer is 27.5"),
        ("-27.5", "the answer is 27.5"),
        ("27.5 seconds", "goes on after"),
        (" \n", "output is empty"),
        *((text, "cannot be read") for text in ["nan", "inf", "0x1.b8p4", "2_7.5", "٢٧.٥", "1e999", "27.5s"]),
    ],
)
def test_a_rejection_names_the_cause(output, said):
    result = checked("load", SAMPLE, output, "27.5")
    assert result.outcome is Outcome.REJECTED
    assert said in str(result.message)


def test_the_hint_does_not_tell_whether_a_guess_was_close():
    assert checked("load", SAMPLE, "27.6", "27.5").hint == checked("load", SAMPLE, "1", "27.5").hint


def test_the_error_of_a_rounded_answer_does_not_shift_the_tolerance():
    assert checked("load", SAMPLE, "27.4998", "27.5002").outcome is Outcome.ACCEPTED
    assert checked("load", SAMPLE, "27.5004", "27.5002").outcome is Outcome.REJECTED


def test_a_wrong_reference_is_the_judges_fault():
    assert checked("load", SAMPLE, "27.5", "28").outcome is Outcome.JURY_FAULT


@seeded
@given(text=SMALL_INPUTS["load"], millionths=st.integers(-25, 25))
def test_agrees_with_exact_arithmetic(text, millionths):
    exact = brute_force("load", "duration")(text)
    output = float(exact + max(1, exact) * Fraction(millionths, 10**6))
    result = checked("load", text, repr(output), solve("load", text))
    assert result.outcome is (Outcome.ACCEPTED if abs(millionths) <= 10 else Outcome.REJECTED)


@seeded
@given(text=SMALL_INPUTS["load"], form=st.sampled_from(["%g", "%f", "%.16E"]))
def test_the_default_formats_of_languages_pass(text, form):
    answer = solve("load", text)
    assert checked("load", text, form % float(answer), answer).outcome is Outcome.ACCEPTED
