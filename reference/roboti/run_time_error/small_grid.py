# Assumes that coordinates, like N, are at most 1000.
robots = [tuple(map(int, input().split())) for _ in range(int(input()))]
rows = [[] for _ in range(1001)]
columns = [[] for _ in range(1001)]
for x, y in robots:
    rows[y].append(x)
    columns[x].append(y)
plan = "".join(
    "L" if x == min(rows[y]) else "R" if x == max(rows[y]) else "U" if y == max(columns[x]) else "D" if y == min(columns[x]) else "?"
    for x, y in robots
)
print(-1 if "?" in plan else plan)
