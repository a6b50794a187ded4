"""Inputs of a chosen size, from a problem's generator or from its shape. None comes from a test."""

import functools
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count, takewhile
from typing import Any

from checkers.messages import Message, say
from judge.engine import Engine
from judge.explaining.generating import FIRST_SEED, SMALL, Inputs
from judge.explaining.growth.fitting import rounded
from judge.explaining.oracle import Oracle
from judge.explaining.shapes import scaling
from judge.explaining.shapes.model import Line, Shape, size_of
from judge.explaining.shapes.reading import MisfitError, Reader, lines_of
from judge.problem import Problem

_KINDS_OF_A_SHAPE = 12
_LARGEST_GENERATED = 1_000_000
# A generator whose inputs grow by less than this has reached the problem's bound.
_LEAST_GROWTH = 1.2
_ANY_SIZE = say("N is the size of the input.")


@dataclass(frozen=True)
class Ladder:
    """`rung` has, for a size, a way to make each kind of input. The kinds keep their order at every size.

    `largest` is the problem's bound, where that is known. `meaning` says what N is.
    """

    rung: Callable[[int], list[Callable[[], bytes | None]]]
    meaning: Message
    smallest: int = 1
    largest: int | None = None

    def sizes(self) -> Iterator[int]:
        largest = self.largest or _LARGEST_GENERATED
        steps = (step * 10**power for power in count(1) for step in (1, 2, 5))
        below = (*range(1, SMALL + 1), *takewhile(lambda size: size < largest, steps))
        yield from (size for size in below if self.smallest <= size < largest)
        yield largest


class _SteadyChance(random.Random):
    """Keeps a kind of input the same at every size, so that a tree that is a path stays one.

    Its choices among a few styles do not depend on how many values were drawn before them.
    """

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self._streams = functools.cache(lambda options: random.Random(f"{seed} {options}"))

    def choice(self, seq: Any) -> Any:
        return self._streams(len(seq)).choice(seq) if isinstance(seq, tuple) else super().choice(seq)


def all_of(engine: Engine, problem: Problem, oracle: Oracle, shape: Shape | None) -> Iterator[Ladder]:
    """The best first."""
    if problem.generator:
        yield _of_generator(Inputs(engine, problem, oracle), shape)
    if shape and (scale := scaling.scale_of(shape)):
        yield _of_shape(shape, scale)


def _of_shape(shape: Shape, scale: scaling.Scale) -> Ladder:
    def maker(size: int, kind: int) -> Callable[[], bytes | None]:
        return lambda: scaling.of_size(shape, size, _SteadyChance(FIRST_SEED + kind))

    def rung(size: int) -> list[Callable[[], bytes | None]]:
        return [maker(size, kind) for kind in range(_KINDS_OF_A_SHAPE)]

    # The bound itself may be a secret test's own value.
    return Ladder(rung, _meaning(shape, scale.name), scale.smallest, rounded(scale.largest))


def _of_generator(inputs: Inputs, shape: Shape | None) -> Ladder:
    """The shape gives the bound, if its N is what the generator takes for the size."""
    scale = scaling.scale_of(shape) if shape else None
    if shape and scale:
        size = min(SMALL, scale.largest)
        sizes = [_size_in(given, shape, scale.name) for given in inputs.generated(size, FIRST_SEED)]
        scale = scale if 2 * sizes.count(size) > len(sizes) else None
    longest: dict[int, int] = {}

    def rung(size: int) -> list[Callable[[], bytes | None]]:
        batch = inputs.generated(size, FIRST_SEED)
        longest[size] = max((len(given) for given in batch), default=0)
        half = max((length for other, length in longest.items() if 2 * other <= size), default=0)
        if not scale and size > SMALL and longest[size] < _LEAST_GROWTH * half:
            return []
        return [functools.partial(bytes, given) for given in batch]

    if shape and scale:
        return Ladder(rung, _meaning(shape, scale.name), largest=rounded(scale.largest))
    return Ladder(rung, _ANY_SIZE)


def _size_in(given: bytes, shape: Shape, name: str) -> int | None:
    try:
        value = Reader(lines_of(given), shape.fields).whole(shape.layout).top.get(name)
    except MisfitError:
        return None
    return None if value is None else size_of(value)


def _meaning(shape: Shape, name: str) -> Message:
    for line, node in enumerate(takewhile(lambda node: isinstance(node, Line), shape.layout), 1):
        if isinstance(node, Line) and name in node.fields:
            place = node.fields.index(name) + 1
            if shape.fields[name].alphabet:
                return say(
                    "N is the length of word {place} on line {line} of the input.", place=place, line=line
                )
            return say("N is number {place} on line {line} of the input.", place=place, line=line)
    return _ANY_SIZE
