# Does not let a robot in the first column or row leave the grid.
robots = [tuple(map(int, input().split())) for _ in range(int(input()))]
plan = ""
for x, y in robots:
    row = [a for a, b in robots if b == y]
    column = [b for a, b in robots if a == x]
    plan += "L" if x == min(row) > 1 else "R" if x == max(row) else "U" if y == max(column) else "D" if y == min(column) > 1 else "?"
print(-1 if "?" in plan else plan)
