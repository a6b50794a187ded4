# Looks only at the next cell, not at the whole way ahead.
robots = [tuple(map(int, input().split())) for _ in range(int(input()))]
taken = set(robots)
steps = {"L": (-1, 0), "R": (1, 0), "U": (0, 1), "D": (0, -1)}
ways = [[way for way, (dx, dy) in steps.items() if (x + dx, y + dy) not in taken] for x, y in robots]
print("".join(free[0] for free in ways) if all(ways) else -1)
