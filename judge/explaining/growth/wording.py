"""What timings mean, in a pupil's words."""

import math
from collections.abc import Sequence

from checkers.messages import Message, say
from judge.explaining.growth.fitting import Law, Timing
from judge.sandbox import Stop

NO_INPUTS = say("The program could not be timed, because no inputs of growing size could be made.")

_POWERS = {0.5: "√N", 1: "N", 1.5: "N√N", 2: "N²", 3: "N³", 4: "N⁴", 5: "N⁵"}
_MINUTE, _HOUR, _DAY, _YEAR = 60, 3600, 86_400, 365 * 86_400
_ELSEWHERE = say("A test on which it is too slow is larger than these inputs, or of a special kind.")


def number(value: int) -> str:
    """Spaces group the digits, because a comma is a decimal point to many readers."""
    return f"{value:,}".replace(",", "\N{NO-BREAK SPACE}") if value >= 10_000 else str(value)


def duration(seconds: float) -> Message:
    """To two digits, and always a whole number, which every language writes alike."""
    seconds = float(f"{seconds:.2g}")
    if seconds < 10 and not (seconds and seconds.is_integer()):
        return say("{number} ms", number=max(1, round(seconds * 1000)))
    if seconds < 3 * _MINUTE:
        return say("{number} s", number=round(seconds))
    if seconds < 3 * _HOUR:
        return say("{number} min", number=round(seconds / _MINUTE))
    if seconds < 5 * _DAY:
        return say("{number} h", number=round(seconds / _HOUR))
    return say("{number} days", number=round(seconds / _DAY))


def rows(timings: Sequence[Timing]) -> list[tuple[str, Message, Message]]:
    """For a table: the size, the program's time and the reference's."""

    def own(timing: Timing) -> Message:
        time = duration(timing.seconds)
        return time if timing.finished else say("over {time}", time=time)

    return [(number(each.size), own(each), duration(each.reference_seconds)) for each in timings]


def of_law(law: Law, size: int, limit: float) -> Message:
    if law.power:
        growth = say("The time grows about as {power}", power=_POWERS[law.power])
    else:
        growth = say("The time grows exponentially, {times}-fold with 10 more in N", times=_tenfold(law))
    # An estimate is not good to the millisecond.
    seconds = round(law.at(size)) if law.at(size) > 2 * limit > 1 else law.at(size)
    told = say(
        "{growth}, so it is {time} at N = {size}. The limit is {limit}.",
        growth=growth,
        time=say("about {time}", time=duration(seconds)) if seconds < _YEAR else say("over a year"),
        size=number(size),
        limit=duration(limit),
    )
    return told if 2 * seconds > limit else say("{fault} {advice}", fault=told, advice=_ELSEWHERE)


def of_no_law(timings: Sequence[Timing], limit: float) -> Message:
    slowest = max(timings, key=lambda timing: (not timing.finished, timing.seconds))
    size, time = number(slowest.size), duration(slowest.seconds)
    if not slowest.finished:
        return say(
            "No clear growth shows, but at N = {size} the program was still running after {time}.",
            size=size,
            time=time,
        )
    told = say(
        "No clear growth shows. Up to N = {size}, the slowest run took {time}. The limit is {limit}.",
        size=number(max(timing.size for timing in timings)),
        time=time,
        limit=duration(limit),
    )
    return told if 2 * slowest.seconds > limit else say("{fault} {advice}", fault=told, advice=_ELSEWHERE)


def of_small_input(stop: Stop, limit: float) -> Message:
    if stop is Stop.MEMORY:
        return say(
            "The program runs out of memory even on this small input. Look for a huge array, or for a"
            " recursion or a loop that never ends."
        )
    if stop is Stop.OUTPUT:
        return say("The program prints without end even on this small input.")
    return say(
        "The program does not end within {limit} even on this small input. It has an endless loop, or its"
        " work grows with the values of the numbers.",
        limit=duration(limit),
    )


def of_other_limit(stop: Stop, size: int) -> Message:
    if stop is Stop.MEMORY:
        return say("At N = {size} the program runs out of memory.", size=number(size))
    return say("At N = {size} the program prints far too much.", size=number(size))


def _tenfold(law: Law) -> str:
    return number(int(float(f"{math.exp(min(10 * law.rate, 40)):.1g}")))
