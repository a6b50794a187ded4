"""Dynamic programming over the last chosen location.

All locations have the same reach, so whatever a location shares with earlier choices it shares with the
latest of them.
"""

import sys


def solve(text: str) -> str:
    reach, restaurants, count, *positions = map(int, text.split())
    buildings, locations = positions[:count], positions[count:]
    # Location 0 stands for "none chosen yet".
    serves: list[set[int]] = [set()]
    serves += [{home for home in buildings if abs(home - spot) <= reach} for spot in locations]

    # best[left][last]: the most buildings that `left` more locations, all after `last`, can add.
    best = [[0] * (count + 1) for _ in range(restaurants + 1)]

    def gains(left: int, last: int) -> list[int]:
        following = range(last + 1, count - left + 2)
        return [len(serves[then] - serves[last]) + best[left - 1][then] for then in following]

    for left in range(1, restaurants + 1):
        for last in range(count - left + 1):
            best[left][last] = max(gains(left, last))

    chosen = [0]
    for left in range(restaurants, 0, -1):
        last = chosen[-1]
        chosen.append(last + 1 + gains(left, last).index(best[left][last]))
    return "\n".join(map(str, chosen[1:]))


if __name__ == "__main__":
    print(solve(sys.stdin.read()))
