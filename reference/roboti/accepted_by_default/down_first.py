"""Avoids every collision, but tries the directions in the order D, U, R, L."""

import sys

numbers = [int(token) for token in sys.stdin.read().split()]
robots = list(zip(numbers[1::2], numbers[2::2], strict=True))
plan = ""
for x, y in robots:
    row = [other_x for other_x, other_y in robots if other_y == y]
    column = [other_y for other_x, other_y in robots if other_x == x]
    free = [y == min(column), y == max(column), x == max(row), x == min(row)]
    if not any(free):
        plan = "-1"
        break
    plan += "DURL"[free.index(True)]
print(plan)
