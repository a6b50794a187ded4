from fractions import Fraction

import pytest

from judge.scoring import Node
from judge.verdicts import Verdict

MARKS = [(Verdict.WA, Fraction(1)), (Verdict.RTE, Fraction(2)), (Verdict.AC, Fraction(6))]


@pytest.mark.parametrize(
    ("settings", "mark"),
    [
        ({}, ("WA", 9)),
        ({"verdicts": "worst_error", "scores": "avg"}, ("RTE", 3)),
        ({"verdicts": "always_accept", "scores": "min"}, ("AC", 1)),
        ({"accept_if_any": True, "scores": "max"}, ("AC", 6)),
        ({"last_only": True}, ("AC", 6)),
        ({"all_or_nothing": Fraction(50)}, ("WA", 0)),
        ({"all_or_nothing": Fraction(50), "accept_if_any": True}, ("AC", 50)),
    ],
)
def test_a_node_combines_its_children(settings, mark):
    assert Node("group", (), **settings).combine(MARKS) == mark
