# Sorts the robots and forgets to return to the order of the input.
robots = sorted(tuple(map(int, input().split())) for _ in range(int(input())))
first, last, bottom, top = {}, {}, {}, {}
for x, y in robots:
    first.setdefault(y, x)
    bottom.setdefault(x, y)
    last[y], top[x] = x, y
plan = "".join(
    "L" if x == first[y] else "R" if x == last[y] else "U" if y == top[x] else "D" if y == bottom[x] else "?"
    for x, y in robots
)
print(-1 if "?" in plan else plan)
