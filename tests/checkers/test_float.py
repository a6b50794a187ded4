import pytest

from checkers.contract import Outcome
from tests.checkers.cases import checked


@pytest.mark.parametrize(
    ("output", "answer"),
    [("4", "4.0"), ("0.000001", "0"), ("1000001", "1e6"), ("-1000001", "-1e6"), ("x 1.0000009", "x 1")],
)
def test_within_the_tolerance(output, answer):
    assert checked("float", "", output, answer).outcome is Outcome.ACCEPTED


@pytest.mark.parametrize(
    ("output", "answer"),
    [("0.0000011", "0"), ("1000002", "1e6"), ("nan", "1"), ("1", "one"), ("1.0 3", "1 2"), ("1.0", "1 2")],
)
def test_outside_the_tolerance(output, answer):
    assert checked("float", "", output, answer).outcome is Outcome.REJECTED
