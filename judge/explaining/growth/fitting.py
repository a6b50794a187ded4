"""Finds the law by which running time grows with an input's size, from timings alone."""

import dataclasses
import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

# Less than this, beyond the time that a program needs to start, is noise.
_LEAST_SECONDS = 0.012
_FEWEST, _MOST = 3, 5
_LEAST_RISE = 3
# Each power, with the steepest slope that counts as it. A factor of log N is too slight to be told.
_POWERS = ((0.5, 0.7), (1, 1.33), (1.5, 1.7), (2, 2.5), (3, 3.5), (4, 4.5), (5, 5.5))
_LEAST_SLOPE, _EXPONENTIAL_SLOPE = 0.35, 7
# How many times a timing may be off its law.
_POWER_TOLERANCE, _EXPONENTIAL_TOLERANCE, _STOPPED_TOLERANCE = 1.45, 2.5, 3
_SCATTER = 0.15
_LONGEST_LOGARITHM = 100


@dataclass(frozen=True)
class Timing:
    """A run that was not `finished` was stopped after its `seconds`."""

    size: int
    seconds: float
    reference_seconds: float = 0
    finished: bool = True


@dataclass(frozen=True)
class Law:
    """Beyond `start`, the time is `seconds` at `size`. It grows as a `power`, or else by `rate` a step."""

    start: float
    size: int
    seconds: float
    power: float | None
    rate: float = 0

    def at(self, size: int) -> float:
        rise = self.power * math.log(size / self.size) if self.power else self.rate * (size - self.size)
        return self.start + self.seconds * math.exp(min(rise, _LONGEST_LOGARITHM))


def law_of(timings: Sequence[Timing]) -> Law | None:
    """Only the largest sizes count, because smaller terms fade there."""
    start = _start(timings)
    last = sorted(measurable(timings), key=lambda timing: timing.size)[-_MOST:]
    laws = (_fitted(last[skipped:], start) for skipped in range(len(last) - _FEWEST + 1))
    law = next(filter(None, laws), None)
    # A larger input that took no time at all says that the size is not what matters.
    if law is None or any(each.finished and each.size > law.size for each in timings):
        return None
    excess = max([1, *(each.seconds / law.at(each.size) for each in timings if not each.finished)])
    # The law must not promise less time than a stopped run has already taken.
    return dataclasses.replace(law, seconds=law.seconds * excess) if excess <= _STOPPED_TOLERANCE else None


def measurable(timings: Sequence[Timing]) -> list[Timing]:
    start = _start(timings)
    return [each for each in timings if each.finished and each.seconds - start >= _noise(start)]


def size_between(timings: Sequence[Timing]) -> int | None:
    """The size to time next, in the widest rise between two timings. None once there are enough."""
    start, ordered = _start(timings), sorted(timings, key=lambda timing: timing.size)

    def height(timing: Timing) -> float:
        return max(timing.seconds - start, _noise(start) / 2) * (1 if timing.finished else 2)

    gaps = [
        (height(high) / height(low), middle)
        for low, high in pairwise(ordered)
        if low.size < (middle := rounded(math.sqrt(low.size * high.size))) < high.size
    ]
    rise, size = max(gaps, default=(0, 0))
    return size if rise > 2 and len(measurable(timings)) < _MOST else None


def rounded(size: float) -> int:
    """To two digits and zeros."""
    return round(round(size), min(0, 2 - len(str(round(size)))))


def _start(timings: Sequence[Timing]) -> float:
    """The time that the program needs on the least input. The quickest run alone would be a lucky one."""
    seconds = sorted(timing.seconds for timing in timings) or [0]
    return statistics.median(each for each in seconds if each <= 1.3 * seconds[0])


def _noise(start: float) -> float:
    return max(_LEAST_SECONDS, start / 2)


def _fitted(timings: Sequence[Timing], start: float) -> Law | None:
    heights = [math.log(timing.seconds - start) for timing in timings]
    if heights[-1] - heights[0] < math.log(_LEAST_RISE):
        return None
    size, seconds = timings[-1].size, timings[-1].seconds - start
    slope, error = _line([math.log(timing.size) for timing in timings], heights)
    if slope > _EXPONENTIAL_SLOPE:
        rate, error = _line([timing.size for timing in timings], heights)
        return Law(start, size, seconds, None, rate) if error <= _EXPONENTIAL_TOLERANCE else None
    power = next((power for power, steepest in _POWERS if _LEAST_SLOPE <= slope <= steepest), None)
    # Random inputs scatter, and a long rise shows its law through more of that.
    tolerance = max(_POWER_TOLERANCE, math.exp(_SCATTER * (heights[-1] - heights[0])))
    return Law(start, size, seconds, power) if power and error <= tolerance else None


def _line(places: Sequence[float], heights: Sequence[float]) -> tuple[float, float]:
    """The slope of the nearest straight line, and how many times the worst timing is off it."""
    slope, base = statistics.linear_regression(places, heights)
    return slope, math.exp(max(abs(base + slope * x - y) for x, y in zip(places, heights, strict=True)))
