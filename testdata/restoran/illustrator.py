"""Draws RESTORAN: the street with the reach of the output's locations, above that of the best ones.

Positions keep their order but not their scale, so that none are too close to read.
"""

from drawing import Canvas, run

MOST_BUILDINGS = 12
MARGIN, LANE = 34, 9


class Street:
    def __init__(self, numbers: list[int]) -> None:
        self.reach, self.restaurants, count, *positions = numbers
        self.buildings, self.locations = positions[:count], positions[count:]
        self.spots = sorted(set(positions))
        self.step = max(30, 8 + 7 * len(str(self.spots[-1])))
        self.width = max(300, 2 * MARGIN + self.step * (len(self.spots) - 1))
        self.height = 124 + LANE * self.restaurants
        self.canvas = Canvas()

    def x(self, position: int) -> float:
        return self.width / 2 + self.step * (self.spots.index(position) - (len(self.spots) - 1) / 2)

    def draw(self, words: list[str], colour: str, top: int) -> None:
        canvas, road = self.canvas, top + 74
        numbers = {str(number): spot for number, spot in enumerate(self.locations, 1)}
        chosen = sorted({numbers[word] for word in words[: self.restaurants] if word in numbers})
        served = [home for home in self.buildings if any(abs(home - spot) <= self.reach for spot in chosen)]
        canvas.mark(22, top + 22, colour)
        self.house(50, top + 30, "good")
        canvas.text(66, top + 22, f"{len(served)} / {len(self.buildings)}", colour, 16, "start")
        rule = f"R = {self.reach}, K = {self.restaurants}"
        canvas.text(self.width - 14, top + 22, rule, "faint", 13, "end")
        for lane, spot in enumerate(chosen):
            near = [each for each in self.spots if abs(each - spot) <= self.reach]
            left, right = self.x(near[0]) - 13, self.x(near[-1]) + 13
            canvas.box(left, road - 28, right - left, 28, "good", 0.16)
            y = road + 52 + LANE * lane
            canvas.line(f"M{left} {y - 3}v3H{right}v-3M{self.x(spot)} {road + 40}V{y}", "good")
        canvas.line(f"M12 {road}H{self.width - 12}", "faint")
        for spot in self.spots:
            canvas.text(self.x(spot), road + 11, spot, "faint", 11)
        for home in self.buildings:
            self.house(self.x(home), road - 3, "good" if home in served else "bad")
        for number, spot in numbers.items():
            canvas.disc(self.x(spot), road + 32, 11, "good" if spot in chosen else "rule")
            canvas.text(self.x(spot), road + 32, number, "paper" if spot in chosen else "ink", 13)

    def house(self, x: float, ground: float, colour: str) -> None:
        """One that is served is filled."""
        self.canvas.line(f"M{x - 8} {ground}v-11l8 -7l8 7v11z", colour)
        if colour == "good":
            self.canvas.line(f"M{x - 4} {ground - 4}v-5l4 -4l4 4v5z", colour, 8)


def draw(numbers: list[int], output: list[str], answer: list[str]) -> str:
    street = Street(numbers)
    if len(street.buildings) > MOST_BUILDINGS:
        return ""
    street.draw(output, "bad", 0)
    street.canvas.line(f"M0 {street.height + 8}H{street.width}", "rule", 1)
    street.draw(answer, "good", street.height + 8)
    return street.canvas.svg(street.width, 2 * street.height + 16)


if __name__ == "__main__":
    run(draw)
