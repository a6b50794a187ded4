# Walks each robot cell by cell, and searches the list of robots at every step.
robots = [tuple(map(int, input().split())) for _ in range(int(input()))]
side = max(map(max, robots))
steps = {"L": (-1, 0), "R": (1, 0), "U": (0, 1), "D": (0, -1)}


def is_free(x, y, dx, dy):
    return not any(a == x + dx * i and b == y + dy * i for i in range(1, side) for a, b in robots)


ways = [[way for way, step in steps.items() if is_free(x, y, *step)] for x, y in robots]
print("".join(free[0] for free in ways) if all(ways) else -1)
