"""Prints one input of ROBOTI: `generator.py SHAPE SEED SIZE [OPTION ...]`, with SIZE robots.

Most shapes are drawn on a small grid, whose lines are then moved apart by a scale:

    unit    left as they are, next to (1, 1)
    top     mirrored into the corner at (1000000, 1000000)
    wide    spread from edge to edge
    digits  spread over numbers of every length
    round   at or next to powers of 2 and 10
    ones    numbers such as 1, 11 and 101, which run together when joined as text
"""

from collections.abc import Callable, Iterable, Sequence
from math import isqrt

from generating import as_text, assortment, build, landmark, run
from splitmix import SplitMix

Cell = tuple[int, int]

MOST_ROBOTS = 1000
EDGE = 1_000_000
STEPS = {"L": (-1, 0), "R": (1, 0), "U": (0, 1), "D": (0, -1)}
# Rows this far apart are one row to a program that rounds, truncates or hashes a coordinate.
NEAR_MISSES = (1, -1, 65536, -65536, 100_000, -100_000, 262_144, 1001, 1005, 1009, 1010, 10_007, 100_003)
# Values of K for which a program might take x * K + y, in 32 bits, to identify a cell.
MULTIPLIERS = (1000, 1001, 1024, 10_000, 65536, 100_000, EDGE, EDGE + 1, 31, 10_007, 100_001, EDGE + 3)
# The first x for which x * 1000000 passes 2 ** 32.
WRAP = 4295


class SafeField:
    """Takes a robot only if that leaves none blocked on all four sides."""

    def __init__(self, cells: Iterable[Cell] = ()) -> None:
        self.cells: list[Cell] = []
        self._rows: dict[int, list[Cell]] = {}
        self._columns: dict[int, list[Cell]] = {}
        for cell in cells:
            self.offer(cell)

    def offer(self, cell: Cell) -> bool:
        row, column = self._rows.setdefault(cell[1], []), self._columns.setdefault(cell[0], [])
        if cell in row:
            return False
        row.append(cell)
        column.append(cell)
        if any(map(self._is_blocked, row + column)):
            row.pop()
            column.pop()
            return False
        self.cells.append(cell)
        return True

    def _is_blocked(self, cell: Cell) -> bool:
        row, column = self._rows[cell[1]], self._columns[cell[0]]
        return min(row) < cell < max(row) and min(column) < cell < max(column)


def grid_lines(rng: SplitMix, count: int, scale: str) -> list[int]:
    if scale == "unit":
        return list(range(1, count + 1))
    if scale == "top":
        return list(range(EDGE, EDGE - count, -1))
    if scale == "wide":
        ends = [1, EDGE, 2, EDGE - 1][: count if count != 3 else 2]
        return sorted(ends + rng.increasing(count - len(ends), 3, EDGE - 2))
    if scale == "ones" and count <= 12:
        return sorted([1, 11, 111, 1111, 2, 12, 21, 112, 121, 211, 10, 101][:count])
    if scale in ("digits", "round", "ones"):
        lines: set[int] = set()
        while len(lines) < count:
            lines.add(landmark(rng, EDGE) if scale == "round" and len(lines) < 30 else rng.any_length(EDGE))
        return sorted(lines)
    raise ValueError(f"unknown scale {scale}")


def scaled(rng: SplitMix, cells: Sequence[Cell], scale: str) -> list[Cell]:
    columns, rows = sorted({x for x, _ in cells}), sorted({y for _, y in cells})
    new_x = dict(zip(columns, grid_lines(rng, len(columns), scale), strict=True))
    new_y = dict(zip(rows, grid_lines(rng, len(rows), scale), strict=True))
    return [(new_x[x], new_y[y]) for x, y in cells]


def ordered(rng: SplitMix, cells: Sequence[Cell], order: str) -> list[Cell]:
    orders = {"mixed": rng.shuffled(cells), "rising": sorted(cells), "falling": sorted(cells, reverse=True)}
    return orders[order]


def placed(robot: Cell, others: list[Cell], place: str) -> list[Cell]:
    """`place` is first, middle, last or a robot's number."""
    named = {"first": 0, "middle": len(others) // 2, "last": len(others)}
    index = named[place] if place in named else int(place) - 1
    return [*others[:index], robot, *others[index:]]


def crowd(rng: SplitMix, size: int) -> list[Cell]:
    """Robots packed about as tightly as they can be with none blocked."""
    field, side, refusals = SafeField(), size // 3 + 1, 0
    while len(field.cells) < size:
        refusals = 0 if field.offer((rng.between(1, side), rng.between(1, side))) else refusals + 1
        if refusals == 20:
            side, refusals = side + 1, 0
    return field.cells


def random(rng: SplitMix, size: int, scale: str = "unit") -> list[Cell]:
    """Any cells of a small grid. From a few dozen robots on, many are blocked."""
    side = isqrt(size) + rng.between(1, 3)
    cells = [divmod(number, side) for number in rng.increasing(size, 0, side * side - 1)]
    return scaled(rng, rng.shuffled(cells), scale)


def safe(rng: SplitMix, size: int, scale: str = "unit", order: str = "mixed") -> list[Cell]:
    return ordered(rng, scaled(rng, crowd(rng, size), scale), order)


def scattered(rng: SplitMix, size: int) -> list[Cell]:
    """No two robots share a row or a column."""
    columns, rows = (rng.shuffled(rng.increasing(size, 1, EDGE)) for _ in range(2))
    return list(zip(columns, rows, strict=True))


def row(rng: SplitMix, size: int, scale: str = "unit", order: str = "mixed") -> list[Cell]:
    return ordered(rng, scaled(rng, [(x, 0) for x in range(size)], scale), order)


def column(rng: SplitMix, size: int, scale: str = "unit", order: str = "mixed") -> list[Cell]:
    return [(y, x) for x, y in row(rng, size, scale, order)]


def ring(rng: SplitMix, size: int, scale: str = "unit", order: str = "mixed") -> list[Cell]:
    """The border of a square. Away from the corners the only way is outwards."""
    side = (size + 3) // 4
    border = [cell for i in range(side) for cell in ((i, 0), (side, i), (side - i, side), (0, side - i))]
    return ordered(rng, scaled(rng, border[:size], scale), order)


def tees(rng: SplitMix, size: int, order: str = "mixed") -> list[Cell]:
    """Robots left one way out, each way in turn, by three robots in the very next cells."""
    cells = []
    for index in range(size // 4 + 1):
        x, way = 3 * index + 2, "DURL"[index % 4]
        cells += [(x, x), *((x + dx, x + dy) for side, (dx, dy) in STEPS.items() if side != way)]
    return ordered(rng, cells[:size], order)


def plus(rng: SplitMix, size: int, scale: str = "unit", place: str = "middle") -> list[Cell]:
    """One blocked robot, with all the others in its row or column."""
    arms = [(dx * distance, dy * distance) for distance in range(1, size) for dx, dy in STEPS.values()]
    centre, *others = scaled(rng, [(0, 0), *arms][:size], scale)
    return placed(centre, rng.shuffled(others), place)


def cross(
    rng: SplitMix, size: int, scale: str = "unit", place: str = "middle", span: str = "far", ends: str = "LD"
) -> list[Cell]:
    """One blocked robot with one robot on each side, so that overlooking any of the five loses the -1.

    The four stand next to it (near), at the edges (far), or two of each (low, high). `ends` names the
    sides whose robots are listed first and last.
    """
    if size < 5:
        return plus(rng, size, scale, place)
    # Multiples of ten leave the lines between them to the cross.
    rest = [(10 * x, 10 * y) for x, y in crowd(rng, size - 5)]
    top = max((max(cell) for cell in rest), default=0) + 10
    inside = rng.choice(rest or [(0, 0)])
    x, y = {"near": inside, "far": inside, "low": (0, 0), "high": (top - 10, top - 10)}[span]
    x, y = x + 5, y + 5
    left, right, up, down = (x - 1, x + 1, y + 1, y - 1) if span == "near" else (0, top, top, 0)
    centre, *others = scaled(rng, [(x, y), (left, y), (right, y), (x, up), (x, down), *rest], scale)
    sides = dict(zip("RLDU" if scale == "top" else "LRUD", others, strict=False))
    first, last = (sides.pop(side) for side in ends)
    return placed(centre, [first, *rng.shuffled([*sides.values(), *others[4:]]), last], place)


def cornered(rng: SplitMix, way: str) -> list[Cell]:
    """A robot far from the edges, then the three that leave it only one way."""
    x, y = rng.between(400_000, 600_000), rng.between(400_000, 600_000)
    walls = [(step, rng.any_length(300_000)) for side, step in STEPS.items() if side != way]
    return [(x, y), *((x + dx * distance, y + dy * distance) for (dx, dy), distance in walls)]


def padded(rng: SplitMix, cells: Sequence[Cell], size: int, place: str) -> list[Cell]:
    field = SafeField(cells[:size])
    while len(field.cells) < size:
        field.offer((rng.between(1, EDGE), rng.between(1, EDGE)))
    return placed(field.cells[0], rng.shuffled(field.cells[1:]), place)


def decoys(rng: SplitMix, size: int, way: str = "D", place: str = "middle") -> list[Cell]:
    """A robot with one way out, and robots that only seem to stand in it."""
    cells = cornered(rng, way)
    (x, y), (dx, dy) = cells[0], STEPS[way]
    for ahead, aside in enumerate(NEAR_MISSES, 1):
        cells.append((x + dx * ahead + dy * aside, y + dy * ahead + dx * aside))
    return padded(rng, cells, size, place)


def twins(rng: SplitMix, size: int, way: str = "D", place: str = "first") -> list[Cell]:
    """A robot with one way out, and free robots with the same x * K + y or y * K + x."""
    cells = cornered(rng, way)
    x, y = cells[0]
    for multiplier in MULTIPLIERS:
        step, shift = (1, multiplier) if multiplier < EDGE else (WRAP, WRAP * multiplier % (1 << 32))
        cells += [(x + step, y - shift), (x - shift, y + step)]
    return padded(rng, cells, size, place)


def star(rng: SplitMix, size: int, scale: str = "unit", sides: str = "LRU") -> list[Cell]:
    """A robot with others on the given sides, and the rest mostly in line with one of them."""
    cells, span = [(0, 0)], max(2, size // 2)
    for side in rng.shuffled(sides):
        distance = rng.between(1, 2)
        cells.append((STEPS[side][0] * distance, STEPS[side][1] * distance))
    while len(cells) < size:
        (x, y), other = rng.choice(cells), rng.between(-span, span)
        if (cell := rng.choice([(x, other), (other, y)])) not in cells:
            cells.append(cell)
    return scaled(rng, rng.shuffled(cells[:size]), scale)


SHAPES: dict[str, Callable[..., list[Cell]]] = {
    "random": random,
    "safe": safe,
    "scattered": scattered,
    "row": row,
    "column": column,
    "ring": ring,
    "tees": tees,
    "plus": plus,
    "cross": cross,
    "decoys": decoys,
    "twins": twins,
    "star": star,
}
SCALES, ORDERS, PLACES = "top|wide|digits|round|ones", "mixed|mixed|rising|falling", "first|middle|last"
# In pairs, because a large size takes one of each.
SEARCHED = (
    *["random unit", f"random {SCALES}"],
    *[f"safe unit {ORDERS}", "safe wide"],
    *["safe round", f"safe digits|ones|top {ORDERS}"],
    *["star unit LRU", f"star {SCALES} LRU"],
    *["star unit LRD|LUD|RUD", f"star {SCALES} LRD|LR"],
    *["star unit LRUD", f"star {SCALES} LRUD"],
    *[f"cross unit|{SCALES} first near|far LD|UR", f"cross unit|{SCALES} first low|high DL|RU"],
    *["cross wide last low|high LD|UR|DL|RU", "cross unit|top last near|far LD|UR|DL|RU"],
    *["cross wide|round middle far|low|high LD|UR|DL|RU", f"plus unit|{SCALES} {PLACES}"],
    *[f"row|column unit|{SCALES} {ORDERS}", f"ring unit|{SCALES} {ORDERS}"],
    *[f"decoys L|R|U|D {PLACES}", f"twins R|U|D {PLACES}"],
)


def generate(arguments: Sequence[str]) -> str:
    if len(arguments) == 2:
        return assortment(generate, SEARCHED, *arguments)
    cells = build(SHAPES, arguments, MOST_ROBOTS)
    return as_text([(len(cells),), *cells])


if __name__ == "__main__":
    run(generate)
