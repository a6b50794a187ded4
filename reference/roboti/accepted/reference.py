"""A robot can leave along a row or a column only if it is the outermost one there."""

import sys


def solve(text: str) -> str:
    numbers = [int(token) for token in text.split()]
    robots = list(zip(numbers[1::2], numbers[2::2], strict=True))
    left: dict[int, int] = {}
    right: dict[int, int] = {}
    top: dict[int, int] = {}
    bottom: dict[int, int] = {}
    for x, y in sorted(robots):
        left.setdefault(y, x)
        bottom.setdefault(x, y)
        right[y], top[x] = x, y

    letters = []
    for x, y in robots:
        free = [x == left[y], x == right[y], y == top[x], y == bottom[x]]
        if not any(free):
            return "-1"
        letters.append("LRUD"[free.index(True)])
    return "".join(letters)


if __name__ == "__main__":
    print(solve(sys.stdin.read()))
