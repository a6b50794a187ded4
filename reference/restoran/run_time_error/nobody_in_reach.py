# Remembers a choice only if it serves more than zero buildings, and may be left with none.
r, k, n, *positions = map(int, open(0).read().split())
serves = [{home for home in positions[:n] if abs(home - spot) <= r} for spot in positions[n:]]
best = {i: (serves[i], [i + 1]) for i in range(n)}
for taken in range(1, k):
    best = {
        j: max(((s | serves[j], c + [j + 1]) for i, (s, c) in best.items() if i < j), key=lambda b: len(b[0]))
        for j in range(taken, n)
    }
most, answer = 0, None
for served, choice in best.values():
    if len(served) > most:
        most, answer = len(served), choice
print(*answer, sep="\n")
