"""Random numbers that are the same on every machine. Python's `random` promises that only of `random()`."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

T = TypeVar("T")

MASK = (1 << 64) - 1


class SplitMix:
    """The SplitMix64 generator. Any change here changes every generated test."""

    def __init__(self, seed: int) -> None:
        self._state = seed & MASK

    def word(self) -> int:
        self._state = value = (self._state + 0x9E3779B97F4A7C15) & MASK
        value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9 & MASK
        value = (value ^ value >> 27) * 0x94D049BB133111EB & MASK
        return value ^ value >> 31

    def between(self, low: int, high: int) -> int:
        """Both ends are included."""
        if low > high:
            raise ValueError(f"no number lies between {low} and {high}")
        return low + self.word() % (high - low + 1)

    def any_length(self, high: int) -> int:
        """A number from 1 to `high`, as likely to be short as long."""
        bits = self.between(1, high.bit_length())
        return self.between(1 << bits - 1, min(high, (1 << bits) - 1))

    def choice(self, items: Sequence[T]) -> T:
        return items[self.between(0, len(items) - 1)]

    def shuffled(self, items: Iterable[T]) -> list[T]:
        result = list(items)
        for last in range(len(result) - 1, 0, -1):
            other = self.between(0, last)
            result[last], result[other] = result[other], result[last]
        return result

    def increasing(self, count: int, low: int, high: int) -> list[int]:
        """`count` different numbers, by Floyd's algorithm."""
        chosen: set[int] = set()
        for top in range(high - count + 1, high + 1):
            number = self.between(low, top)
            chosen.add(top if number in chosen else number)
        return sorted(chosen)
