# Tests the index of the blocked robot for truth, and so misses index 0.
robots = [tuple(map(int, input().split())) for _ in range(int(input()))]
plan, blocked = "", None
for index, (x, y) in enumerate(robots):
    row = [a for a, b in robots if b == y]
    column = [b for a, b in robots if a == x]
    plan += "L" if x == min(row) else "R" if x == max(row) else "U" if y == max(column) else "D"
    if plan[-1] == "D" and y > min(column):
        blocked = index
print(-1 if blocked else plan)
