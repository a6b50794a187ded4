# Does not count a building that is exactly R away.
r, k, n, *positions = map(int, open(0).read().split())
serves = [{home for home in positions[:n] if abs(home - spot) < r} for spot in positions[n:]]
best = {i: (serves[i], [i + 1]) for i in range(n)}
for taken in range(1, k):
    best = {
        j: max(((s | serves[j], c + [j + 1]) for i, (s, c) in best.items() if i < j), key=lambda b: len(b[0]))
        for j in range(taken, n)
    }
print(*max(best.values(), key=lambda b: len(b[0]))[1], sep="\n")
