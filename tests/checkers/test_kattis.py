import io

import pytest

from checkers import kattis
from checkers.contract import Case, Outcome


@pytest.mark.parametrize(
    ("flags", "output", "answer", "accepted"),
    [
        ("", " YES\r\n\n1", "yes 1\n", True),
        ("", "Š", "š", False),
        ("", "1.0", "1", False),
        ("", "1 1", "1", False),
        ("", "", "1", False),
        ("case_sensitive", "YES", "yes", False),
        ("space_change_sensitive", "A  b\n", "a  b\n", True),
        ("space_change_sensitive", "a b\n", "a  b\n", False),
        ("space_change_sensitive", "a\tb\n", "a b\n", False),
        ("space_change_sensitive", "a", "a\n", False),
        ("space_change_sensitive", "\na", "a\n", False),
        ("float_absolute_tolerance 0.1", "1.05 WORD", "1 word", True),
        ("float_absolute_tolerance 0.1", "101", "100", False),
        ("float_relative_tolerance 0.1", "-1.09e2", "-100", True),
        ("float_relative_tolerance 0.1", "0.01", "0", False),
        ("float_tolerance 0.1", "0.01 109", "0 100", True),
        ("float_tolerance 0.1", "nan", "1", False),
        ("float_tolerance 0.1", "1_0", "10", False),
        ("float_tolerance 0.1", "INF", "inf", True),
    ],
)
def test_flags_decide_what_is_the_same(flags, output, answer, accepted):
    streams = (io.BytesIO(text.encode()) for text in ("", output, answer))
    result = kattis.check(Case(*streams, arguments=tuple(flags.split())))
    assert result.outcome is (Outcome.ACCEPTED if accepted else Outcome.REJECTED)


@pytest.mark.parametrize("flags", [("exact",), ("float_tolerance",), ("float_tolerance", "small")])
def test_a_bad_flag_is_the_jurys_fault(flags):
    assert (
        kattis.check(Case(io.BytesIO(), io.BytesIO(), io.BytesIO(), arguments=flags)).outcome
        is Outcome.JURY_FAULT
    )
