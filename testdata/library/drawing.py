"""What every illustrator has: `illustrator.py INPUT OUTPUT ANSWER` prints SVG, with no words in it."""

import sys
from collections.abc import Callable
from pathlib import Path

# Each colour for a light and for a dark page. A picture brings its own paper, so it is legible on either.
COLOURS = {
    "paper": ("#ffffff", "#141824"),
    "ink": ("#1b2030", "#e6e8f0"),
    "faint": ("#5a6178", "#a0a7bd"),
    "rule": ("#dde0ea", "#2d3346"),
    "good": ("#13693a", "#72dc9d"),
    "bad": ("#b0202f", "#ff9ba3"),
}


class Canvas:
    def __init__(self) -> None:
        self._parts: list[str] = []

    def line(self, path: str, colour: str, width: float = 2) -> None:
        """`path` is in the notation of SVG."""
        self._parts.append(
            f'<path d="{path}" fill="none" stroke-width="{width}" {_paint("stroke", colour)}/>'
        )

    def box(self, x: float, y: float, width: float, height: float, colour: str, opacity: float = 1) -> None:
        place = f'x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}"'
        self._parts.append(f'<rect {place} rx="3" opacity="{opacity}" {_paint("fill", colour)}/>')

    def disc(self, x: float, y: float, radius: float, colour: str) -> None:
        self._parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" {_paint("fill", colour)}/>')

    def text(
        self, x: float, y: float, text: object, colour: str = "ink", size: int = 14, anchor: str = "middle"
    ) -> None:
        """`y` is the middle of the line."""
        safe = "".join(f"&#{ord(c)};" if c.isprintable() else "?" for c in str(text))
        place = f'x="{x:.1f}" y="{y + 0.35 * size:.1f}" font-size="{size}" text-anchor="{anchor}"'
        self._parts.append(f"<text {place} {_paint('fill', colour)}>{safe}</text>")

    def mark(self, x: float, y: float, colour: str) -> None:
        """A tick if it is good, or else a cross. Colour alone would be lost on some readers."""
        strokes = "m-7 0l5 6l9 -12" if colour == "good" else "m-6 -6l12 12m0 -12l-12 12"
        self.line(f"M{x:.1f} {y:.1f}{strokes}", colour, 3)

    def svg(self, width: float, height: float) -> str:
        dark = "".join(
            f".{way}-{name}{{{way}:{shades[1]}}}"
            for name, shades in COLOURS.items()
            for way in ("fill", "stroke")
        )
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
            f'viewBox="0 0 {width:.0f} {height:.0f}" font-family="sans-serif" stroke-linecap="round" '
            f'stroke-linejoin="round"><style>@media (prefers-color-scheme:dark){{{dark}}}</style>'
            f'<rect width="100%" height="100%" {_paint("fill", "paper")}/>{"".join(self._parts)}</svg>'
        )


def _paint(way: str, colour: str) -> str:
    return f'{way}="{COLOURS[colour][0]}" class="{way}-{colour}"'


def run(draw: Callable[[list[int], list[str], list[str]], str]) -> None:
    """`draw` gets the input's numbers, and the words of the output and the answer. "" is no picture."""
    given, output, answer = (
        Path(name).read_bytes().decode(errors="replace").split() for name in sys.argv[1:]
    )
    print(draw(list(map(int, given)), output, answer))
