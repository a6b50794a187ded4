"""Tries every string of letters in order of preference, and walks each robot cell by cell."""

import sys
from itertools import product

STEPS = {"L": (-1, 0), "R": (1, 0), "U": (0, 1), "D": (0, -1)}


def every_answer(text: str) -> list[str]:
    """All valid outputs, the preferred one first."""
    robots = [(int(x), int(y)) for x, y in map(str.split, text.splitlines()[1:])]
    side = max(map(max, robots))
    crashes = {
        (x, y, letter): any((x + dx * step, y + dy * step) in robots for step in range(1, side))
        for x, y in robots
        for letter, (dx, dy) in STEPS.items()
    }
    plans = [
        "".join(plan)
        for plan in product(STEPS, repeat=len(robots))
        if not any(crashes[x, y, letter] for (x, y), letter in zip(robots, plan, strict=True))
    ]
    return plans or ["-1"]


def solve(text: str) -> str:
    return every_answer(text)[0]


if __name__ == "__main__":
    print(solve(sys.stdin.read()))
