"""The command line that every generator has.

`generator.py SHAPE SEED SIZE [OPTION ...]` prints one test. `generator.py SIZE SEED` prints inputs of many
shapes, for a search for a failing case.
"""

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

from splitmix import SplitMix

T = TypeVar("T")

LARGE = 100


def build(shapes: Mapping[str, Callable[..., T]], arguments: Sequence[str], largest: int) -> T:
    """Calls the shape with a seeded generator, the size and the options. Sizes stop growing at `largest`."""
    if len(arguments) < 3 or arguments[0] not in shapes:
        raise ValueError(f"SHAPE is one of {', '.join(shapes)}")
    shape, seed, size, *options = arguments
    if int(size) < 1:
        raise ValueError("SIZE is at least 1")
    return shapes[shape](SplitMix(int(seed)), min(int(size), largest), *options)


def assortment(generate: Callable[[Sequence[str]], str], recipes: Sequence[str], size: str, seed: str) -> str:
    """A recipe is a shape and its options, where `a|b` is either. Large sizes take every second recipe."""
    rng, inputs = SplitMix(int(seed)), []
    if int(size) >= LARGE:
        recipes = recipes[rng.between(0, 1) :: 2]
    for recipe in recipes:
        shape, *options = (rng.choice(word.split("|")) for word in recipe.split())
        inputs.append(generate([shape, str(rng.word()), size, *options]))
    return "---\n".join(inputs)


def landmark(rng: SplitMix, high: int) -> int:
    """A number from 1 to `high`, at or next to a bound or a power of 2 or 10."""
    powers = [base**power for base in (2, 10, 10) for power in range(1, 31) if base**power <= high]
    return max(1, min(high, rng.choice(rng.choice([powers, powers, [1], [high]])) + rng.between(-1, 1)))


def as_text(lines: Iterable[Iterable[int]]) -> str:
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def run(generate: Callable[[Sequence[str]], str]) -> None:
    try:
        text = generate(sys.argv[1:])
    except (KeyError, TypeError, ValueError) as error:
        print(f"usage: generator.py SHAPE SEED SIZE [OPTION ...], or SIZE SEED ({error})", file=sys.stderr)
        sys.exit(2)
    sys.stdout.buffer.write(text.encode())
