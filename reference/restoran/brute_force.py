"""Tries every choice of K locations, in lexicographic order."""

import sys
from itertools import combinations


def every_answer(text: str) -> list[tuple[int, ...]]:
    """All optimal choices, the preferred one first."""
    first_line, *lines = text.splitlines()
    reach, restaurants, count = map(int, first_line.split())
    buildings = [int(line) for line in lines[:count]]
    locations = dict(enumerate(map(int, lines[count:]), 1))
    served = {
        choice: sum(any(home - reach <= locations[i] <= home + reach for i in choice) for home in buildings)
        for choice in combinations(locations, restaurants)
    }
    most = max(served.values())
    return [choice for choice, number in served.items() if number == most]


def solve(text: str) -> str:
    return "\n".join(map(str, every_answer(text)[0]))


if __name__ == "__main__":
    print(solve(sys.stdin.read()))
