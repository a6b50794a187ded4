"""A fourth problem, shown in docs/organizers/explaining.md: the largest sum of a non-empty stretch."""

from fractions import Fraction

from judge.languages import Source
from judge.problem import Group, Problem
from tests.judge.problems import make_test

GENERATOR = """import random, sys

size, seed = map(int, sys.argv[1:])
random.seed(seed)
for most in (3, 100, 10**9):
    print(min(size, 1000))
    print(*(random.randint(-most, most) for _ in range(min(size, 1000))))
    print("---")
"""
VALIDATOR = """import sys

most = int(sys.argv[1]) if sys.argv[1:] else 1000
count, numbers = int(input()), [int(word) for word in input().split()]
if not (1 <= count == len(numbers) <= most and max(map(abs, numbers)) <= 10**9) or sys.stdin.read():
    sys.exit("line 2: N numbers of at most 10^9 are wanted")
"""
REFERENCE = """#include <stdio.h>
int main(void) {
    long long count, number, sum = 0, best = -1000000000;
    for (scanf("%lld", &count); count--;) {
        scanf("%lld", &number);
        sum = (sum > 0 ? sum : 0) + number;
        if (sum > best) best = sum;
    }
    printf("%lld\\n", best);
}
"""
ALLOWS_EMPTY = REFERENCE.replace("best = -1000000000", "best = 0")
OVERFLOWS = REFERENCE.replace('"%lld\\n", best', '"%d\\n", (int)best')
# The numbers, and the answer.
TESTS = [
    ([2, -1, 3], 4),
    ([-4, -2], -2),
    ([5, 0, -7, 1, 1], 5),
    ([10**9, 10**9, 10**9, -(10**9)], 3 * 10**9),
    ([-3, 8, 8, -20, 6, -1, 9], 16),
]


def input_of(numbers):
    return f"{len(numbers)}\n{' '.join(map(str, numbers))}\n"


def first_doing(statement):
    """The reference, with a statement after each number that it reads."""
    return REFERENCE.replace('scanf("%lld", &number);', f'scanf("%lld", &number); {statement}')


def source(text, name="a.c"):
    return Source.from_bytes(name, text.encode())


def problem(folder, secrets=("2\n1 2\n",), **changes):
    tests = tuple(make_test(folder, str(number), given, "3\n") for number, given in enumerate(secrets))
    programs = {
        "generator": source(GENERATOR, "generator.py"),
        "validators": (source(VALIDATOR, "validator.py"),),
        "reference": source(REFERENCE),
    }
    return Problem("peaks", {"en": "Peaks"}, (Group("main", Fraction(100), tests),), **programs | changes)
