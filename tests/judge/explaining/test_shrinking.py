"""Formats that the bundled tasks do not have. A reader raises on an invalid input."""

import pytest

from judge.explaining.shrinking import Shrinker


def rows(text):
    return [[int(word) for word in line.split(" ")] for line in text.splitlines()]


def array(text):
    (count,), numbers = rows(text)
    assert count == len(numbers)
    return numbers


def permutation(text):
    numbers = array(text)
    assert sorted(numbers) == list(range(1, len(numbers) + 1))
    return numbers


def one_line(text):
    ((count, *numbers),) = rows(text)
    assert count == len(numbers)
    return numbers


def two_arrays(text):
    (first, second), left, right = rows(text)
    assert (first, second) == (len(left), len(right))
    return left, right


def square(text):
    (side,), *lines = rows(text)
    assert {len(lines), *map(len, lines)} == {side}
    return [number for line in lines for number in line]


def maze(text):
    head, *lines = text.splitlines()
    height, width = map(int, head.split(" "))
    assert (len(lines), set(map(len, lines))) == (height, {width})
    return lines


def graph(text):
    (vertices, count), *edges = rows(text)
    assert count == len(edges)
    assert all(1 <= a <= vertices and 1 <= b <= vertices for a, b in edges)
    return edges


def tree(text):
    (vertices,), *edges = rows(text)
    reached = {1}
    for _ in edges:
        reached |= {end for a, b in edges if {a, b} & reached for end in (a, b)}
    assert (len(edges), reached) == (vertices - 1, set(range(1, vertices + 1)))
    return [end for edge in edges for end in edge]


def several_cases(text):
    (count,), *lines = rows(text)
    assert len(lines) == 2 * count
    assert all([len(numbers)] == length for length, numbers in zip(lines[::2], lines[1::2], strict=True))
    return [number for numbers in lines[1::2] for number in numbers]


def choice(text):
    (count, chosen), numbers = rows(text)
    assert 1 <= chosen <= count == len(numbers)
    return count - chosen, numbers


def word(text):
    (letters,) = text.split()
    return letters


@pytest.mark.parametrize(
    ("read", "is_wrong", "given", "smallest"),
    [
        (array, lambda xs: min(xs) < -50, "5/7 -3 -812 44 9", "1/-60"),
        (array, lambda xs: len(xs) >= 40, "300/" + " ".join(["77"] * 300), "40/" + " ".join(["1"] * 40)),
        (array, lambda xs: len(set(xs)) < len(xs), "4/90210 5 90210 8", "2/1 1"),
        (permutation, lambda xs: xs != sorted(xs), "6/1 2 6 3 4 5", "2/2 1"),
        (one_line, lambda xs: sum(xs) % 2, "4 10 13 12 14", "1 1"),
        (two_arrays, lambda pair: max(pair[0]) > max(pair[1]), "3 4/5 90 7/8 1 2 3", "1 1/2/1"),
        (square, lambda xs: 0 in xs, "3/4 5 6/7 0 9/1 2 3", "1/0"),
        (maze, lambda lines: "##" in "/".join(lines), "3 5/...../.##../#....", "1 2/##"),
        (graph, lambda edges: any(a == b for a, b in edges), "9 4/1 2/7 7/3 9/4 5", "1 1/1 1"),
        (tree, lambda ends: max(map(ends.count, ends)) > 2, "7/1 2/2 3/3 4/3 5/5 6/6 7", "4/1 2/1 3/1 4"),
        (several_cases, lambda xs: 0 in xs, "3/2/5 6/3/4 0 8/1/9", "1/1/0"),
        (choice, lambda found: found[0] == 0 and 0 in found[1], "4 4/5 0 7 8", "1 1/0"),
        (word, lambda letters: "ab" in letters, "zzyabxq", "ab"),
        (rows, lambda lines: [0, 0] in lines, "1 2/3 4/0 0/5 6", "0 0"),
    ],
)
def test_an_input_shrinks_and_stays_valid(read, is_wrong, given, smallest):
    def is_valid(candidate):
        try:
            read(candidate.decode())
        except (AssertionError, ValueError):
            return False
        return True

    def fails(candidate):
        return is_valid(candidate) and is_wrong(read(candidate.decode()))

    shrinker = Shrinker(f"{given}/".replace("/", "\n").encode(), fails, is_valid, lambda: False)
    shrinker.shrink()
    assert shrinker.steps[-1].decode().replace("\n", "/") == f"{smallest}/"


def test_shrinking_stops_when_its_budget_is_spent():
    tried = []
    given = b"64\n" + b"5\n" * 64
    shrinker = Shrinker(given, lambda each: not tried.append(each), lambda _: True, lambda: len(tried) == 2)
    shrinker.shrink()
    assert [int(step.split()[0]) for step in shrinker.steps] == [64, 32, 16]
