"""Draws ROBOTI: the output's arrows with each collision marked, beside a right answer.

Only the rows and columns that hold a robot are drawn. Dots between two labels stand for those left out.
"""

from itertools import pairwise

from drawing import Canvas, run

Cell = tuple[int, int]

MOST_ROBOTS = 30
STEP, RADIUS = 56, 12
STEPS = {"L": (-1, 0), "R": (1, 0), "U": (0, 1), "D": (0, -1)}
WIDEST_PAIR = 520


def obstacle(cells: list[Cell], robot: Cell, way: str) -> Cell | None:
    (x, y), (dx, dy) = robot, STEPS[way]
    in_line = (cell for cell in cells if (cell[1] == y if dx else cell[0] == x))
    ahead = [
        (distance, cell) for cell in in_line if (distance := (cell[0] - x) * dx + (cell[1] - y) * dy) > 0
    ]
    return min(ahead)[1] if ahead else None


class Grid:
    def __init__(self, canvas: Canvas, cells: list[Cell]) -> None:
        self.canvas, self.cells = canvas, cells
        self.columns, self.rows = sorted({x for x, _ in cells}), sorted({y for _, y in cells}, reverse=True)
        self.margin = 22 + 7 * len(str(self.rows[0]))
        self.width = max(170, self.margin + STEP * len(self.columns) + 36)
        self.height = 86 + STEP * len(self.rows)
        self.left = self.top = 0

    def place(self, cell: Cell) -> tuple[int, int]:
        column, row = self.columns.index(cell[0]), self.rows.index(cell[1])
        return self.left + self.margin + 38 + STEP * column, self.top + 76 + STEP * row

    def draw(self, words: list[str], colour: str) -> None:
        word = " ".join(words)
        self.canvas.mark(self.left + 22, self.top + 22, colour)
        shown = word if len(word) <= 10 else word[:9] + "…"
        self.canvas.text(self.left + 38, self.top + 22, shown, colour, 16, "start")
        self.rule()
        plan = "".join(words) if words != ["-1"] else ""
        ways = [(cell, way) for cell, way in zip(self.cells, plan, strict=False) if way in STEPS]
        blocked = [cell for cell in self.cells if all(obstacle(self.cells, cell, way) for way in STEPS)]
        if colour == "good" and blocked:
            ways = [(blocked[0], way) for way in STEPS]
        # Collisions last, so that they lie on top.
        ways.sort(key=lambda each: obstacle(self.cells, *each) is not None)
        for cell, way in ways:
            self.arrow(cell, way, "good" if colour == "good" else "faint")
        doomed = {cell for cell, way in ways if obstacle(self.cells, cell, way)}
        for number, cell in enumerate(self.cells, 1):
            self.canvas.disc(*self.place(cell), RADIUS, "bad" if cell in doomed else "ink")
            self.canvas.text(*self.place(cell), number, "paper")

    def rule(self) -> None:
        left, top = self.place((self.columns[0], self.rows[0]))
        right, bottom = self.place((self.columns[-1], self.rows[-1]))
        for index, x in enumerate(self.columns):
            self.canvas.line(f"M{left + STEP * index} {top - 34}V{bottom + 34}", "rule", 1)
            self.canvas.text(left + STEP * index, bottom + 48, x, "faint", 11)
        for index, y in enumerate(self.rows):
            self.canvas.line(f"M{left - 34} {top + STEP * index}H{right + 34}", "rule", 1)
            self.canvas.text(left - 42, top + STEP * index, y, "faint", 11, "end")
        for index, (first, second) in enumerate(pairwise(self.columns)):
            if second - first > 1:
                self.canvas.text(left + STEP * (index + 0.5), bottom + 36, "…", "faint", 11)
        for index, (first, second) in enumerate(pairwise(self.rows)):
            if first - second > 1:
                self.canvas.text(left - 42, top + STEP * (index + 0.5), "…", "faint", 11, "end")

    def arrow(self, cell: Cell, way: str, colour: str) -> None:
        (x, y), (dx, up) = self.place(cell), STEPS[way]
        dy, length = -up, 28
        if other := obstacle(self.cells, cell, way):
            far_x, far_y = self.place(other)
            colour, length = "bad", abs(far_x - x) + abs(far_y - y) - RADIUS - 6
            self.canvas.line(f"M{far_x - 17} {far_y}a17 17 0 0 0 34 0a17 17 0 0 0 -34 0", "bad")
        tip = f"{x + dx * length} {y + dy * length}"
        barbs = "".join(f"M{tip}l{-7 * dx + side * dy} {-7 * dy + side * dx}" for side in (-5, 5))
        self.canvas.line(f"M{x} {y}L{tip}{barbs}", colour, 3 if other else 2)


def draw(numbers: list[int], output: list[str], answer: list[str]) -> str:
    cells = list(zip(numbers[1::2], numbers[2::2], strict=True))
    if len(cells) > MOST_ROBOTS:
        return ""
    grid = Grid(Canvas(), cells)
    grid.draw(output, "bad")
    if 2 * grid.width <= WIDEST_PAIR:
        grid.left = grid.width
    else:
        grid.top = grid.height
    grid.draw(answer, "good")
    return grid.canvas.svg(grid.left + grid.width, grid.top + grid.height)


if __name__ == "__main__":
    run(draw)
