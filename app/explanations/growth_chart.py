"""Where timings lie in a chart, in percent of its width and height. Both axes are logarithmic."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from checkers.messages import Message
from judge.explaining.growth import Forecast, wording
from judge.explaining.growth.fitting import Timing

Point = tuple[float, float]

_SHORTEST_SECONDS = 0.001
# A forecast of years would flatten what was measured, so its line leaves the chart at the top.
_MOST_LIMITS = 1000
_ROOM_ABOVE = 2.5
_TIME_MARKS = (0.001, 0.01, 0.1, 1, 10, 100, 600, 3600)
_MOST_SIZE_MARKS = 4
_MARGIN = 3


@dataclass(frozen=True)
class Chart:
    """`stopped` are those points of the `program` at which it was still running."""

    program: list[Point]
    stopped: list[Point]
    reference: list[Point]
    forecast: list[Point]
    limit: float
    size_marks: list[tuple[float, str]]
    time_marks: list[tuple[float, Message]]


def of(timings: Sequence[Timing], forecast: Forecast | None, limit: float) -> Chart | None:
    if len(timings) < 2:
        return None
    first, last = timings[0].size, max(timings[-1].size, forecast.size if forecast else 0)
    seconds = [time for each in timings for time in (each.seconds, each.reference_seconds)]
    highest = max(limit, *seconds, min(forecast.seconds, _MOST_LIMITS * limit) if forecast else 0)

    def x(size: float) -> float:
        return round(_MARGIN + (100 - 2 * _MARGIN) * math.log(size / first, last / first), 2)

    def y(time: float) -> float:
        share = math.log(max(1, time / _SHORTEST_SECONDS), _ROOM_ABOVE * highest / _SHORTEST_SECONDS)
        return round((100 - _MARGIN) * (1 - share), 2)

    finished = [(x(each.size), y(each.seconds)) for each in timings if each.finished]
    ahead = forecast and finished and x(forecast.size) > finished[-1][0]
    return Chart(
        program=finished,
        stopped=[(x(each.size), y(each.seconds)) for each in timings if not each.finished],
        reference=[(x(each.size), y(each.reference_seconds)) for each in timings],
        forecast=[finished[-1], (x(forecast.size), y(forecast.seconds))] if forecast and ahead else [],
        limit=y(limit),
        size_marks=[(x(size), wording.number(size)) for size in _size_marks(first, last)],
        time_marks=[(y(time), wording.duration(time)) for time in _TIME_MARKS if y(time) >= _MARGIN],
    )


def _size_marks(first: int, last: int) -> list[int]:
    """Few enough for a phone, and counted back from the largest, which matters most."""
    tens = [10**power for power in range(len(str(last))) if first <= 10**power]
    marks = tens if len(tens) > 2 else [first, int(float(f"{math.sqrt(first * last):.1g}")), last]
    most = _MOST_SIZE_MARKS if last <= 10**6 else 2
    return sorted({size for size in marks[:: -math.ceil(len(marks) / most)] if first <= size <= last})
