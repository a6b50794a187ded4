"""Serves the most buildings, but breaks ties towards large numbers and prints them in descending order."""

import sys

reach, restaurants, count, *positions = map(int, sys.stdin.read().split())
serves = [{home for home in positions[:count] if abs(home - spot) <= reach} for spot in positions[count:]]
best = {last: (len(serves[last]), [last + 1]) for last in range(count)}
for taken in range(1, restaurants):
    best = {
        then: max(
            (served + len(serves[then] - serves[last]), [then + 1, *choice])
            for last, (served, choice) in best.items()
            if last < then
        )
        for then in range(taken, count)
    }
print(*max(best.values())[1], sep="\n")
