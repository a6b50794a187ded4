# Tries only runs of K neighbouring locations.
r, k, n, *positions = map(int, open(0).read().split())
homes, spots = positions[:n], positions[n:]
start = max(range(n - k + 1), key=lambda i: sum(any(abs(h - s) <= r for s in spots[i : i + k]) for h in homes))
print(*range(start + 1, start + k + 1), sep="\n")
