# Files each direction under x * 1000 + y, which different cells can share.
robots = [tuple(map(int, input().split())) for _ in range(int(input()))]
ways = {}
for x, y in robots:
    row = [a for a, b in robots if b == y]
    column = [b for a, b in robots if a == x]
    ways[x * 1000 + y] = "L" if x == min(row) else "R" if x == max(row) else "U" if y == max(column) else "D" if y == min(column) else "?"
print(-1 if "?" in ways.values() else "".join(ways[x * 1000 + y] for x, y in robots))
