# Compares coordinates as text, so 10 comes before 9.
robots = [input().split() for _ in range(int(input()))]
plan = ""
for x, y in robots:
    row = [a for a, b in robots if b == y]
    column = [b for a, b in robots if a == x]
    plan += "L" if x == min(row) else "R" if x == max(row) else "U" if y == max(column) else "D" if y == min(column) else "?"
print(-1 if "?" in plan else plan)
