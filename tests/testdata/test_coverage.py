"""What each scored group must hold on its own."""

from fractions import Fraction

import pytest

from tests.testdata.tasks import GROUPS, inputs, rows, solve

pytestmark = pytest.mark.parametrize("group", GROUPS)


def free_ways(text):
    robots = rows(text)[1:]
    ways = []
    for x, y in robots:
        row, column = [a for a, b in robots if b == y], [b for a, b in robots if a == x]
        free = {"L": x == min(row), "R": x == max(row), "U": y == max(column), "D": y == min(column)}
        ways.append("".join(way for way in free if free[way]))
    return ways


def only_blocked_robots(group):
    """The index of the robot and the number of robots, for each test with exactly one blocked."""
    fields = map(free_ways, inputs("roboti", group))
    return [(ways.index(""), len(ways)) for ways in fields if ways.count("") == 1]


def streets(group):
    for text in inputs("restoran", group):
        reach, restaurants, count, *positions = map(int, text.split())
        homes, spots = positions[:count], positions[count:]
        serves = [{home for home in homes if abs(home - spot) <= reach} for spot in spots]
        choice = [int(number) for number in solve("restoran", text).split()]
        yield restaurants, serves, len(set().union(*(serves[number - 1] for number in choice)))


def test_roboti_has_every_set_of_free_directions_in_a_solvable_test(group):
    fields = map(free_ways, inputs("roboti", group))
    seen = {free for ways in fields if all(ways) for free in ways}
    assert seen >= set("LRUD")
    assert len(seen) == 15


def test_roboti_has_the_blocked_robot_at_both_ends_and_in_the_middle(group):
    blocked = only_blocked_robots(group)
    count = max(count for _, count in blocked)
    assert {index for index, size in blocked if size == count} >= {0, (count - 1) // 2, count - 2, count - 1}
    assert 1 in {index for index, _ in blocked}


def test_roboti_reaches_every_edge_with_and_without_an_answer(group):
    for impossible in (False, True):
        texts = [text for text in inputs("roboti", group) if (solve("roboti", text) == "-1") == impossible]
        for coordinates in zip(*(cell for text in texts for cell in rows(text)[1:]), strict=True):
            assert (min(coordinates), max(coordinates)) == (1, 10**6)


def test_load_has_huge_totals_and_tiny_answers(group):
    tests = [rows(text) for text in inputs("load", group)]
    totals = [(sum(s * v for s, v in files), bandwidth) for (bandwidth, _), *files in tests]
    assert any(2**31 <= total < 2**32 for total, _ in totals)
    assert any(total >= 2**32 for total, _ in totals)
    assert any(Fraction(total, bandwidth) < Fraction(1, 100) for total, bandwidth in totals)
    assert {bandwidth for _, bandwidth in totals} >= {1, 1000}


def test_restoran_defeats_greedy_choice_whatever_its_tie_break(group):
    def best_greedy(restaurants, serves):
        states = {frozenset()}
        for _ in range(restaurants):
            options = [[served | more for more in serves] for served in states]
            states = {each for row in options for each in row if len(each) == max(map(len, row))}
        return max(map(len, states))

    beaten = [best_greedy(k, serves) < most for k, serves, most in streets(group) if k <= 6]
    assert sum(beaten) >= 2


def test_restoran_has_the_extremes_of_k_and_of_reach(group):
    shapes = [(k, len(serves), most) for k, serves, most in streets(group) if len(serves) > 1]
    assert any(k == 1 for k, _, _ in shapes)
    assert any(k == n for k, n, _ in shapes)
    assert any(k == n // 2 and most < n for k, n, most in shapes)
    assert any(k > 1 and most == 0 for k, _, most in shapes)
    assert any(k > 1 and most == n for k, n, most in shapes)
