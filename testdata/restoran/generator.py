"""Prints one input of RESTORAN: `generator.py SHAPE SEED SIZE [K]`, with SIZE buildings.

Without K, the shape picks one. A K above SIZE means SIZE.
"""

from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple

from generating import as_text, assortment, build, landmark, run
from splitmix import SplitMix

MOST_BUILDINGS = 30
END = 2_000_000


class Street(NamedTuple):
    reach: int
    restaurants: int
    buildings: list[int]
    locations: list[int]


# The smallest streets that a search found against each heuristic, with or without moving one location after.
TRAPS = (
    # Adding the best location each time; the second however ties are broken.
    Street(1, 2, [3, 5, 6, 7, 8], [1, 2, 4, 6, 7]),
    Street(2, 2, [1, 3, 5, 6, 7, 8], [1, 2, 3, 5, 8, 9]),
    # Dropping the worst location each time; likewise.
    Street(1, 2, [1, 2, 5, 7, 8, 9], [1, 2, 4, 6, 8, 9]),
    Street(1, 2, [2, 3, 4, 5, 6, 7, 8], [1, 2, 3, 5, 7, 8, 11]),
    # The better of those two; likewise.
    Street(2, 2, [1, 3, 5, 6, 7, 8, 10, 11], [1, 2, 3, 6, 7, 9, 10, 11]),
    Street(2, 2, [3, 4, 6, 7, 8, 9, 10, 12, 13], [1, 2, 4, 5, 8, 11, 13, 14, 15]),
    # Adding greedily from every first location.
    Street(2, 4, [1, 4, 5, 7, 9, 10, 12, 15, 16, 18], [1, 2, 4, 5, 6, 7, 8, 12, 14, 16]),
)


def few(rng: SplitMix, size: int) -> int:
    """A K that seldom serves every building, because the choice matters most then."""
    return rng.between(2, size // 3 + 2)


def random(rng: SplitMix, size: int) -> Street:
    reach = rng.between(END // (2 * size + 2), 2 * END // (size + 2))
    return Street(reach, few(rng, size), rng.increasing(size, 1, END), rng.increasing(size, 1, END))


def dense(rng: SplitMix, size: int) -> Street:
    """Small numbers: many ties, and many distances of exactly R and R + 1."""
    length = size * rng.between(2, 4)
    buildings, locations = rng.increasing(size, 1, length), rng.increasing(size, 1, length)
    return Street(rng.between(1, 5), few(rng, size), buildings, locations)


def borderline(rng: SplitMix, size: int) -> Street:
    """Large numbers, with most buildings R - 1, R or R + 1 away from a location."""
    reach = rng.between(END // (2 * size + 6), END // (size + 3))
    locations = rng.increasing(size, 1, END)
    spots = {spot + side * (reach + miss) for spot in locations for side in (-1, 1) for miss in (-1, 0, 1)}
    buildings = rng.shuffled(spot for spot in sorted(spots) if 1 <= spot <= END)[:size]
    return Street(reach, few(rng, size), sorted(buildings), locations)


def chain(rng: SplitMix, size: int, length: int = END) -> Street:
    """Blocks of buildings in a row, where a location reaches the blocks on both sides of it.

    Every second gap serves everyone. Taking one of the other gaps spoils that, and the repair moves
    many restaurants at once: a trap for greedy choice and for local search.
    """
    pairs = max(1, rng.between(size // 5, size // 3))
    weights = [1] * min(size, 2 * pairs)
    for _ in range(size - len(weights)):
        weights[rng.between(1, len(weights) - 2) if len(weights) > 2 else 0] += 1
    half = rng.between(100, length // (2 * len(weights) + 2))
    blocks = [(2 * index + 1) * half for index in range(len(weights))]
    buildings = [block + i for block, weight in zip(blocks, weights, strict=True) for i in range(weight)]
    gaps = [block + half for block in blocks[:-1]]
    # The spare locations repeat the wrong gaps or reach a single block, so the best choice stays unique.
    spares = [spot + i for spot in gaps[1::2] + blocks for i in range(1, size + 1)]
    locations = sorted(gaps + rng.shuffled(spares)[: size - len(gaps)])
    return Street(half + size, pairs, buildings, locations)


def clusters(rng: SplitMix, size: int) -> Street:
    """Tight groups with long gaps. Some locations reach nobody and some buildings are out of reach."""
    reach = rng.between(20, 2000)
    gaps = [rng.choice([reach // 4, reach // 2, reach // 2, reach, 3 * reach]) for _ in range(2 * size)]
    spots = rng.shuffled(accumulate(rng.between(gap // 2, gap) for gap in gaps))
    return Street(reach, few(rng, size), sorted(spots[:size]), sorted(spots[size:]))


def spare(rng: SplitMix, size: int) -> Street:
    """More restaurants than are needed. The rest must still be printed."""
    return dense(rng, size)._replace(reach=rng.between(3, 8), restaurants=rng.between(size // 2 + 1, size))


def lonely(rng: SplitMix, size: int) -> Street:
    """Each location has a building of its own, so no search can stop early for having served them all."""
    buildings = [10 * spot for spot in rng.increasing(size, 1, END // 10 - 1)]
    return Street(1, size // 2, buildings, [spot + rng.between(-1, 1) for spot in buildings])


def duds(rng: SplitMix, size: int) -> Street:
    """The first location and a few others reach nobody. K is just enough for all the rest."""
    reach, _, buildings, locations = lonely(rng, size + 1)
    useless = [0, *rng.increasing(rng.between(0, size // 8), 1, size - 1)]
    for index in useless:
        locations[index] = buildings[index] + rng.choice([-2, 2])
    return Street(reach, size - len(useless), buildings[1:], locations[:-1])


def crowded(rng: SplitMix, size: int) -> Street:
    """A short chain, then buildings that need a restaurant each: the chain's trap with a large K."""
    reach, restaurants, buildings, locations = chain(rng, min(size, 6), END // 50)
    rest = [buildings[-1] + 3 * reach * step for step in range(1, size - len(buildings) + 1)]
    return Street(reach, restaurants + len(rest), buildings + rest, locations + rest)


def ends(rng: SplitMix, size: int) -> Street:
    """The best two locations are the first and the last, at the very ends of the street."""
    if size < 4:
        return everywhere(rng, size)
    reach = rng.between(100, 1000)
    middle = [3 * reach * spot for spot in rng.increasing(size - 4, 2, 600)]
    buildings = [1, 1 + reach, *middle, END - reach, END]
    return Street(reach, 2, buildings, [1, 2 + reach, *middle, END - reach - 1, END])


def unreachable(rng: SplitMix, size: int) -> Street:
    halves = rng.shuffled([rng.increasing(size, 1, END // 4), rng.increasing(size, 3 * END // 4, END)])
    return Street(rng.any_length(END // 4), few(rng, size), halves[0], halves[1])


def everywhere(rng: SplitMix, size: int) -> Street:
    """The largest R, on a street used from end to end."""
    buildings, locations = ([1, *rng.increasing(size, 2, END - 1)[2:], END][-size:] for _ in range(2))
    return Street(END, few(rng, size), buildings, locations)


def distant(rng: SplitMix, size: int) -> Street:
    """Buildings at one end and locations at the other, with an R that only just spans the street."""
    buildings, locations = rng.increasing(size, 1, 2 * size), rng.increasing(size, END - 2 * size, END)
    if rng.between(0, 1):
        buildings, locations = locations, buildings
    return Street(END - 2 * size, 1, buildings, locations)


def tiled(rng: SplitMix, size: int) -> Street:
    """K locations side by side serve everyone, and most buildings stand where two of them meet.

    A location at such a meeting looks better than either, so this defeats most heuristics even when small.
    """
    restaurants = max(1, rng.between(size // 3, size // 2))
    reach = rng.between(size // 2 + 1, size + 2)
    width = 2 * reach + 1
    centres = [width * tile + reach + 1 for tile in range(restaurants)]
    meetings = [centre + reach for centre in centres[:-1]] or centres
    buildings = (
        {rng.between(1, reach), width * restaurants - rng.between(0, reach - 1)} if size > 1 else set()
    )
    for meeting in meetings[: (size - 2) // 2]:
        buildings |= {meeting - rng.between(0, reach - 1), meeting + rng.between(1, reach)}
    while len(buildings) < size:
        buildings.add(rng.choice(meetings) + rng.between(-reach, reach))
    locations = {*centres, *meetings[: size - restaurants]}
    while len(locations) < size:
        locations.add(rng.between(1, width * restaurants + reach))
    return Street(reach, restaurants, sorted(buildings), sorted(locations))


def trap(rng: SplitMix, size: int) -> Street:
    """One of the largest traps that fit, perhaps mirrored, and then buildings that nothing reaches."""
    fitting = [each for each in TRAPS if len(each.buildings) <= size]
    if not fitting:
        return tiled(rng, size)
    reach, restaurants, buildings, locations = rng.choice(fitting[-2:])
    end = max(buildings + locations) + 1
    if rng.between(0, 1):
        buildings, locations = ([end - spot for spot in reversed(spots)] for spots in (buildings, locations))
    rest = [end + 4 * reach * step for step in range(1, size - len(buildings) + 1)]
    return Street(reach, restaurants, buildings + rest, locations + [spot + 2 * reach for spot in rest])


def loose(rng: SplitMix, size: int) -> Street:
    """Small numbers, with any K and a reach from tiny to the whole street."""
    length = size * rng.between(1, 6)
    buildings, locations = rng.increasing(size, 1, length), rng.increasing(size, 1, length)
    return Street(rng.any_length(length), rng.between(1, size), buildings, locations)


def stretched(rng: SplitMix, size: int) -> Street:
    """A small street, magnified or moved to the far end."""
    reach, restaurants, buildings, locations = rng.choice([dense, loose, tiled])(rng, size)
    last = max(reach, buildings[-1], locations[-1])
    factor = rng.choice([1, END // last, landmark(rng, END // last)])
    shift = rng.choice([0, END - factor * last]) if factor > 1 else END - last
    buildings, locations = ([factor * spot + shift for spot in spots] for spots in (buildings, locations))
    return Street(factor * reach, restaurants, buildings, locations)


def landmarks(rng: SplitMix, size: int) -> Street:
    def spots() -> list[int]:
        chosen: set[int] = set()
        while len(chosen) < size:
            chosen.add(landmark(rng, END))
        return sorted(chosen)

    return Street(landmark(rng, END), few(rng, size) - 1, spots(), spots())


SHAPES: dict[str, Callable[[SplitMix, int], Street]] = {
    "random": random,
    "dense": dense,
    "borderline": borderline,
    "chain": chain,
    "clusters": clusters,
    "spare": spare,
    "lonely": lonely,
    "duds": duds,
    "crowded": crowded,
    "ends": ends,
    "unreachable": unreachable,
    "everywhere": everywhere,
    "distant": distant,
    "tiled": tiled,
    "trap": trap,
    "loose": loose,
    "stretched": stretched,
    "landmarks": landmarks,
}
# In pairs, because a large size takes one of each.
SEARCHED = (
    *["dense", "dense 1|2"],
    *["trap", "trap"] * 3,
    *["tiled", "tiled"] * 2,
    *["loose", "loose"],
    *["chain", "chain|crowded"],
    *["stretched", "stretched"],
    *["borderline", "random 1|2|3"],
    *["spare", "lonely|duds"],
    *["unreachable", "clusters"],
    *["ends|everywhere", "distant"],
    *["landmarks", "loose 29|30"],
)


def generate(arguments: Sequence[str]) -> str:
    if len(arguments) == 2:
        return assortment(generate, SEARCHED, *arguments)
    reach, restaurants, buildings, locations = build(SHAPES, arguments[:3], MOST_BUILDINGS)
    if arguments[3:]:
        (restaurants,) = map(int, arguments[3:])
    first_line = (reach, max(1, min(restaurants, len(buildings))), len(buildings))
    return as_text([first_line, *((spot,) for spot in buildings + locations)])


if __name__ == "__main__":
    run(generate)
