"""Inputs of a shape at a chosen size, up to that of the largest test."""

import random
from dataclasses import dataclass

from judge.explaining.shapes.drawing import drawn, sizing_fields
from judge.explaining.shapes.facts import admits
from judge.explaining.shapes.model import TOP, Shape, homes, repeats

_DRAWS = 4
# N vertices come before M edges, and N is the size although M may be a few times larger.
_NEARLY_LARGEST = 10
_SMALLEST_SCALE = 8


@dataclass(frozen=True)
class Scale:
    """The field that says how large an input is, and its range. Of a word, that is its length."""

    name: str
    smallest: int
    largest: int


def scale_of(shape: Shape) -> Scale | None:
    growing = _growing(shape)
    most = max(growing.values(), default=0)
    if most < _SMALLEST_SCALE:
        return None
    name = next(name for name, high in growing.items() if high * _NEARLY_LARGEST >= most)
    return Scale(name, max(1, shape.fields[name].low), growing[name])


def of_size(shape: Shape, size: int, chance: random.Random) -> bytes | None:
    wanted = fields_at(shape, size)
    inputs = (drawn(shape, size, chance, wanted) for _ in range(_DRAWS if wanted else 0))
    return next((given for given in inputs if given and admits(shape, given)), None)


def fields_at(shape: Shape, size: int) -> dict[str, int]:
    """The other counts grow along with the scale's field, and a file of several cases has the fewest."""
    if (scale := scale_of(shape)) is None:
        return {}
    wanted = {name: max(size, size * high // scale.largest) for name, high in _growing(shape).items()}
    return wanted | dict.fromkeys(_case_counts(shape), 1)


def _growing(shape: Shape) -> dict[str, int]:
    """The counts and the lone words, or where there are none, the whole numbers."""
    home, cases = homes(shape.layout), _case_counts(shape)
    lone = [name for name, field in shape.fields.items() if home[name] == TOP and field.has_range]
    names = {*sizing_fields(shape), *(name for name in lone if shape.fields[name].alphabet)} - cases
    names = names or {name for name in lone if not shape.fields[name].places} - cases
    return {name: field.high for name, field in shape.fields.items() if name in names}


def _case_counts(shape: Shape) -> set[str]:
    return {
        name
        for repeat in repeats(shape.layout)
        if repeat.count and len(repeat.body) > 1 and any(repeats(repeat.body))
        for name in repeat.count.names
    }
