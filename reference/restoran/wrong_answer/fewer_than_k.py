# Stops opening restaurants once another would serve nobody new.
r, k, n, *positions = map(int, open(0).read().split())
serves = [{home for home in positions[:n] if abs(home - spot) <= r} for spot in positions[n:]]
plans = [(set(), [0])]
for _ in range(k):
    plans += [
        max(((s | serves[j], c + [j + 1]) for s, c in plans if c[-1] <= j), key=lambda b: len(b[0]))
        for j in range(n)
    ]
print(*max(plans, key=lambda b: len(b[0]))[1][1:], sep="\n")
