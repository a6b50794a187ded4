# Takes two paths that cross for a collision.
robots = [tuple(map(int, input().split())) for _ in range(int(input()))]
far = 10**7
plan, paths = "", []
for x, y in robots:
    boxes = {"L": (0, x, y, y), "R": (x, far, y, y), "U": (x, x, y, far), "D": (x, x, 0, y)}
    obstacles = paths + [(a, a, b, b) for a, b in robots if (a, b) != (x, y)]
    for way, (x1, x2, y1, y2) in boxes.items():
        if not any(x1 <= a2 and a1 <= x2 and y1 <= b2 and b1 <= y2 for a1, a2, b1, b2 in obstacles):
            plan += way
            paths.append(boxes[way])
            break
    else:
        plan = -1
        break
print(plan)
