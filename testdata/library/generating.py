"""The command line that every generator has: `generator.py SHAPE SEED SIZE [OPTION ...]`."""

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

from splitmix import SplitMix

T = TypeVar("T")


def build(shapes: Mapping[str, Callable[..., T]], arguments: Sequence[str], largest: int) -> T:
    """Calls the shape with a seeded generator, the size and the options. Sizes stop growing at `largest`."""
    if len(arguments) < 3 or arguments[0] not in shapes:
        raise ValueError(f"SHAPE is one of {', '.join(shapes)}")
    shape, seed, size, *options = arguments
    if int(size) < 1:
        raise ValueError("SIZE is at least 1")
    return shapes[shape](SplitMix(int(seed)), min(int(size), largest), *options)


def as_text(lines: Iterable[Iterable[int]]) -> str:
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def run(generate: Callable[[Sequence[str]], str]) -> None:
    try:
        text = generate(sys.argv[1:])
    except (KeyError, TypeError, ValueError) as error:
        print(f"usage: generator.py SHAPE SEED SIZE [OPTION ...] ({error})", file=sys.stderr)
        sys.exit(2)
    sys.stdout.buffer.write(text.encode())
