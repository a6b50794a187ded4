import pytest

from judge.packages.cms.labels import FAILED, PARTLY, RIGHT, labelled
from judge.verdicts import Verdict

AC, WA, TLE = Verdict.AC, Verdict.WA, Verdict.TLE


@pytest.mark.parametrize(
    ("overall", "by_group", "verdicts", "passes", "fails"),
    [
        (RIGHT, {}, {AC}, (), ()),
        ((WA,), {"a": RIGHT, "b": (TLE,)}, {WA, TLE}, ("a",), ("b",)),
        (RIGHT, {"c": (TLE,)}, {TLE}, ("a", "b"), ("c",)),
        ((WA,), dict.fromkeys("abc", RIGHT), {AC}, ("a", "b", "c"), ()),
        (None, {"a": RIGHT}, {AC, *FAILED}, ("a",), ()),
        (None, {"a": (WA,)}, set(FAILED), (), ("a",)),
    ],
)
def test_a_solution_may_get_only_what_its_labels_allow(overall, by_group, verdicts, passes, fails):
    solution = labelled(None, overall, by_group, "abc")
    assert ({solution.expected, *solution.tolerated}, solution.passes, solution.fails) == (
        verdicts,
        passes,
        fails,
    )
    assert not solution.partial


def test_a_partly_right_solution_must_miss_some_points():
    solution = labelled(None, PARTLY, {"a": RIGHT}, "abc")
    assert (solution.partial, solution.passes) == (True, ("a",))
