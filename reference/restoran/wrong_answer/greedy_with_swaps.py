# Chooses greedily, then moves one restaurant at a time for as long as that helps.
r, k, n, *positions = map(int, open(0).read().split())
serves = [{home for home in positions[:n] if abs(home - spot) <= r} for spot in positions[n:]]


def served(choice):
    return len(set().union(*(serves[i] for i in choice)))


choice = set()
for _ in range(k):
    choice = max((choice | {i} for i in range(n) if i not in choice), key=served)
while True:
    moves = [choice - {old} | {new} for old in sorted(choice) for new in range(n) if new not in choice]
    better = max([choice, *moves], key=served)
    if better == choice:
        break
    choice = better
print(*sorted(i + 1 for i in choice), sep="\n")
