"""How a group's tests turn into points. Scores are exact fractions until they are shown."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Rule:
    """`share` is the part of the points earned, given which tests passed."""

    share: Callable[[Sequence[bool]], Fraction]
    stops_at_failure: bool


RULES = {
    "all": Rule(lambda passed: Fraction(all(passed)), stops_at_failure=True),
    "each": Rule(lambda passed: Fraction(sum(passed), len(passed)), stops_at_failure=False),
}


def rounded(score: Fraction) -> int | float:
    """To two decimals, halves up; a whole score has none."""
    hundredths = math.floor(score * 100 + Fraction(1, 2))
    return hundredths / 100 if hundredths % 100 else hundredths // 100
