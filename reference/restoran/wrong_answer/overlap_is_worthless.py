# Gives a location no credit if it shares a building with the one chosen before it.
r, k, n, *positions = map(int, open(0).read().split())
serves = [{home for home in positions[:n] if abs(home - spot) <= r} for spot in positions[n:]]
best = {i: (len(serves[i]), [i + 1]) for i in range(n)}
for taken in range(1, k):
    best = {
        j: max((s + (0 if serves[i] & serves[j] else len(serves[j])), c + [j + 1]) for i, (s, c) in best.items() if i < j)
        for j in range(taken, n)
    }
print(*max(best.values())[1], sep="\n")
