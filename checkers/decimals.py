"""Like `tokens`, but a number with decimals may be off by one in the answer's last decimal."""

import re

from checkers.contract import ACCEPTED, Case, Result, checker
from checkers.reading import parse_real
from checkers.tokens import differences, mismatch

_DECIMAL = re.compile(rb"[+-]?[0-9]*+\.([0-9]++)")
# A tenth more than one unit, so that binary rounding cannot decide.
_UNITS = 1.1


@checker
def check(case: Case) -> Result:
    for position, got, expected in differences(case):
        decimal, value, wanted = _DECIMAL.fullmatch(expected), parse_real(got), parse_real(expected)
        if (
            not decimal
            or value is None
            or wanted is None
            or abs(value - wanted) > _UNITS * 0.1 ** len(decimal[1])
        ):
            raise mismatch(position, got, expected)
    return ACCEPTED
