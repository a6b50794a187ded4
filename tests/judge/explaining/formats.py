"""Common input formats. Each has a maker of tests and a validator, written with no help from the shapes."""

import random
import re
from dataclasses import dataclass
from itertools import combinations
from typing import Any

FORMATS = {}


@dataclass
class Format:
    make: Any
    check: Any

    def tests(self, seed=0):
        chance = random.Random(seed)
        sizes = (2, 2, 3, 3, 4, 5, 6, 7, 9, 12, 15, 20, 25, 40)
        return [text(self.make(chance, size)) for size in sizes]

    def is_valid(self, given):
        lines = iter(given.decode().splitlines())
        try:
            return (
                self.check(lambda: [number_or_word(x) for x in next(lines).split()])
                and next(lines, None) is None
            )
        except (ValueError, StopIteration, TypeError, IndexError, RuntimeError):
            return False


def number_or_word(word):
    return int(word) if word.lstrip("-").isdigit() and str(int(word)) == word else word


def text(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows).encode()


def _format(make):
    def register(check):
        FORMATS[check.__name__] = Format(make, check)

    return register


def _tree(chance, n, first=1):
    names = chance.sample(range(first, first + n), n)
    edges = [chance.sample([names[at], names[chance.randrange(at)]], 2) for at in range(1, n)]
    return chance.sample(edges, len(edges))


def _connects(edges, vertices):
    parts = {vertex: {vertex} for vertex in vertices}
    for one, other, *_ in edges:
        if one not in parts or other not in parts:
            return False
        joined = parts[one] | parts[other]
        parts |= dict.fromkeys(joined, joined)
    return all(len(part) == len(parts) for part in parts.values())


@_format(lambda r, n: [[n, r.randint(1, n)], sorted(r.sample(range(-999, 1000), n))])
def increasing(line):
    (n, k), values = line(), line()
    return 1 <= k <= n == len(values) and values == sorted(set(values)) and max(map(abs, values)) < 1000


@_format(lambda r, n: [[n], r.sample(range(1, n + 1), n)])
def permutation(line):
    (n,) = line()
    return sorted(line()) == list(range(1, n + 1))


@_format(lambda r, n: [[n], *([*edge, r.randint(1, 10**9)] for edge in _tree(r, n))])
def weighted_tree(line):
    (n,) = line()
    edges = [line() for _ in range(n - 1)]
    return _connects(edges, range(1, n + 1)) and all(1 <= weight <= 10**9 for _, _, weight in edges)


def _tree_with_queries(r, n):
    q = r.randint(1, 2 * n)
    return [[n, q], *_tree(r, n), *([r.randint(1, n), r.randint(1, n)] for _ in range(q))]


@_format(_tree_with_queries)
def tree_with_queries(line):
    n, q = line()
    edges, queries = [line() for _ in range(n - 1)], [line() for _ in range(q)]
    return _connects(edges, range(1, n + 1)) and all(1 <= x <= n and 1 <= y <= n for x, y in queries)


def _parents(r, n):
    order = [1, *r.sample(range(2, n + 1), n - 1)]
    parent = {order[at]: order[r.randrange(at)] for at in range(1, n)}
    return [[n], [parent[vertex] for vertex in range(2, n + 1)]]


@_format(_parents)
def parents(line):
    (n,), given = line(), line()
    return len(given) == n - 1 and _connects(list(enumerate(given, 2)), range(1, n + 1))


def _graph(r, n):
    edges = _tree(r, n, 0)
    spare = [r.sample(x, 2) for x in combinations(range(n), 2) if set(x) not in map(set, edges)]
    edges += r.sample(spare, r.randint(0, min(n, len(spare))))
    return [[n, len(edges)], *r.sample(edges, len(edges))]


@_format(_graph)
def simple_connected_graph(line):
    n, m = line()
    edges = [line() for _ in range(m)]
    return _connects(edges, range(n)) and len({frozenset(x) for x in edges if x[0] != x[1]}) == m


def _cases(r, most):
    lengths = [r.randint(1, most) for _ in range(r.randint(1, 6))]
    return [[len(lengths)], *(row for n in lengths for row in ([n], [r.randint(0, 50) for _ in range(n)]))]


@_format(_cases)
def several_cases(line):
    (count,) = line()
    cases = [(*line(), line()) for _ in range(count)]
    return count > 0 and all(
        0 < n == len(values) and 0 <= min(values) <= max(values) <= 50 for n, values in cases
    )


def _maze(r, n):
    height, width = n + 2, r.randint(4, 12)
    cells = r.choices(".#", k=n * (width - 2))
    start, end = r.sample(range(len(cells)), 2)
    cells[start], cells[end] = "ST"
    rows = ["#" + "".join(cells[at::n]) + "#" for at in range(n)]
    return [[height, width], *([row] for row in ["#" * width, *rows, "#" * width])]


@_format(_maze)
def walled_maze(line):
    height, width = line()
    rows = [line()[0] for _ in range(height)]
    cells, wall = "".join(rows), rows[0] + rows[-1] + "".join(row[0] + row[-1] for row in rows)
    return (
        {len(row) for row in rows} == {width}
        and set(wall) == {"#"}
        and sorted(cells.replace("#", "").replace(".", "")) == ["S", "T"]
    )


def _queries(r, n):
    kinds = (
        lambda: ["set", r.randint(1, n), r.randint(0, 99), r.randint(0, 1)],
        lambda: ["sum", *sorted(r.choices(range(1, n + 1), k=2))],
    )
    count = r.randint(4, 30)
    return [[n], [count], *(r.choice(kinds)() for _ in range(count))]


@_format(_queries)
def queries_of_two_kinds(line):
    (n,), (count,) = line(), line()
    return all(
        1 <= rest[0] <= rest[1] <= n and len(rest) == 2
        if kind == "sum"
        else 1 <= rest[0] <= n and len(rest) == 3
        for kind, *rest in (line() for _ in range(count))
    )


def _numbered_queries(r, n):
    kinds = (
        lambda: [1, r.randint(1, n), r.randint(1, 999)],
        lambda: [2, *sorted(r.choices(range(1, n + 1), k=2))],
    )
    count = r.randint(4, 30)
    return [[n, count], *(r.choice(kinds)() for _ in range(count))]


@_format(_numbered_queries)
def queries_of_one_width(line):
    n, count = line()
    return all(1 <= x <= n and (kind == 1 or x <= y <= n) for kind, x, y in (line() for _ in range(count)))


def _brackets(r, n):
    word = ""
    for _ in range(n):
        at = r.randint(0, len(word))
        word = word[:at] + "()" + word[at:]
    return [[2 * n], [word]]


@_format(_brackets)
def brackets(line):
    (n,), (word,) = line(), line()
    length = len(word)
    while "()" in word:
        word = word.replace("()", "")
    return n == length and not word


def _matrix(r, n):
    upper = {frozenset(pair): r.randint(1, 99) for pair in combinations(range(n), 2)}
    return [[n], *([upper.get(frozenset((y, x)), 0) for x in range(n)] for y in range(n))]


@_format(_matrix)
def distances(line):
    (n,) = line()
    rows = [tuple(line()) for _ in range(n)]
    return rows == list(zip(*rows, strict=True)) and all(
        (cell == 0) == (x == y) for y, row in enumerate(rows) for x, cell in enumerate(row)
    )


@_format(
    lambda r, n: [
        [n],
        *([f"{r.randrange(24):02}:{r.randrange(60):02}", r.randint(1, 9999) / 100] for _ in range(n)),
    ]
)
def times_and_prices(line):
    (n,) = line()
    rows = [line() for _ in range(n)]
    return all(
        len(at) == 5 and int(at[:2]) < 24 and int(at[3:]) < 60 and 0 < float(x) < 100 for at, x in rows
    )


@_format(lambda r, n: [[n], *([x] for _ in range(2) for x in r.sample(range(2 * n), n))])
def two_sets(line):
    (n,) = line()
    return all(len({line()[0] for _ in range(n)}) == n for _ in range(2))


def _until_zero(r, most):
    return [*_cases(r, most)[1:], [0]]


@_format(_until_zero)
def cases_until_zero(line):
    while count := line()[0]:
        if len(line()) != count:
            return False
    return True


def _signed_words(r, n):
    return [[n], *([r.choice("+-") + "".join(r.choices("abcxyz", k=r.randint(1, 5)))] for _ in range(n))]


@_format(_signed_words)
def signed_words(line):
    (n,) = line()
    return all(re.fullmatch("[+-][a-z]+", line()[0]) for _ in range(n))
