"""Times as an organizer types them: on the wall clock of the contest's time zone."""

import functools
import zoneinfo
from datetime import UTC, datetime

from app.ground.locales import date_and_time
from app.ground.refusals import RefusalError
from checkers.messages import say

_YEARS = range(2000, 2200)


@functools.cache
def zone_names() -> list[str]:
    return sorted(zoneinfo.available_timezones() - {"localtime", "Factory"})


def zone(name: str) -> zoneinfo.ZoneInfo:
    if name not in zone_names():
        raise RefusalError(
            say("“{name}” is not a time zone. One example is Europe/Belgrade.", name=name[:60])
        )
    return zoneinfo.ZoneInfo(name)


def on_wall_clock(moment: datetime, zone_name: str) -> datetime:
    return moment.astimezone(zone(zone_name)).replace(tzinfo=None, second=0, microsecond=0, fold=0)


def resolve(typed: datetime, zone_name: str, present: datetime | None = None) -> datetime:
    """In UTC. A time that a form sends back unchanged stays exactly the `present` one."""
    shown = date_and_time(typed, seconds=False)
    if typed.year not in _YEARS:
        raise RefusalError(say("{time} is too far from today.", time=shown))
    if typed.tzinfo:
        return typed.astimezone(UTC)
    if present and on_wall_clock(present, zone_name) == typed:
        return present
    first, second = (typed.replace(tzinfo=zone(zone_name), fold=fold).astimezone(UTC) for fold in (0, 1))
    if first > second:
        raise RefusalError(
            say("{time} does not exist in {zone}: the clocks go forward then.", time=shown, zone=zone_name)
        )
    if first < second:
        raise RefusalError(
            say(
                "{time} comes twice in {zone}, as the clocks go back. Choose another time, or the zone UTC.",
                time=shown,
                zone=zone_name,
            )
        )
    return first
