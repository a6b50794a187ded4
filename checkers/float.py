"""Like `tokens`, but numbers may differ from the answer's by an absolute or relative error."""

from checkers.contract import ACCEPTED, Case, Result, checker
from checkers.reading import parse_real
from checkers.tokens import differences, mismatch

TOLERANCE = 1e-6


@checker
def check(case: Case) -> Result:
    for position, got, expected in differences(case):
        got_value, expected_value = parse_real(got), parse_real(expected)
        if got_value is None or expected_value is None or not is_close(got_value, expected_value, TOLERANCE):
            raise mismatch(position, got, expected)
    return ACCEPTED


def is_close(got: float, expected: float, tolerance: float) -> bool:
    # The slack keeps an error of exactly the tolerance from failing on binary rounding.
    return abs(got - expected) <= tolerance * max(1.0, abs(expected)) * (1 + 1e-9)
