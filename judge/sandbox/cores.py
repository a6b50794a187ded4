"""Gives each run a core of its own, across all judging processes that see each other's locks."""

import contextlib
import contextvars
import functools
import os
import random
import re
import threading
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from judge.sandbox import core_locks

ANY_CORE = -1

_LOCK_NAME = "sudija-processor"
_WATCHING_SECONDS = 0.05
_thread = threading.local()
_background = contextvars.ContextVar("background", default=False)


@contextlib.contextmanager
def claim(among: Sequence[int] | None = None) -> Iterator[int]:
    """A processor that no other run has, or ANY_CORE when there are more runs than processors."""
    for processor in _allowed() if among is None else among:
        with core_locks.trying(f"{_LOCK_NAME}-{processor}") as is_held:
            if is_held:
                yield processor
                return
    # In the background, it shares a processor rather than stray onto the one that is left free.
    yield random.choice(_allowed()) if _background.get() and among is None else ANY_CORE


@contextlib.contextmanager
def in_background() -> Iterator[None]:
    """Leaves the first choice of processor, unless it is the only one, to runs that someone waits for."""
    before = _background.set(True)
    try:
        yield
    finally:
        _background.reset(before)


@contextlib.contextmanager
def staying(among: Sequence[int] | None = None) -> Iterator[int]:
    """Keeps this thread and all its runs on one claimed processor.

    Checking then disturbs no one else's run, and no step waits for a sleeping core to wake.
    """
    with claim(among) as processor:
        if processor == ANY_CORE:
            yield processor
            return
        os.sched_setaffinity(0, {processor})
        _thread.processor = processor
        try:
            yield processor
        finally:
            del _thread.processor
            os.sched_setaffinity(0, _in_order_of_choice())


def for_run() -> contextlib.AbstractContextManager[int]:
    return contextlib.nullcontext(_thread.processor) if hasattr(_thread, "processor") else claim()


@contextlib.contextmanager
def roaming() -> Iterator[None]:
    """For starting a process that must not inherit the one processor of `staying`."""
    everywhere, before = _in_order_of_choice(), os.sched_getaffinity(0)
    os.sched_setaffinity(0, everywhere)
    try:
        yield
    finally:
        os.sched_setaffinity(0, before)


def count() -> int:
    """Whole cores: two hardware threads of one core slow each other down."""
    return max(1, sum(not _is_second_thread(processor) for processor in _allowed()))


def idle() -> list[int]:
    """The whole cores that have next to nothing to do, watched for a moment."""
    before = _ticks()
    time.sleep(_WATCHING_SECONDS)
    after = _ticks()
    busy = {each for each in before.keys() & after.keys() if after[each] - before[each] > 1}
    whole = (each for each in _allowed() if each in after and not _is_second_thread(each))
    return [each for each in whole if each not in busy]


def _ticks() -> dict[int, int]:
    """For each processor, the hundredths of a second in which it has run programs or the kernel."""
    lines = (line.split() for line in Path("/proc/stat").read_text().splitlines())
    return {int(line[0][3:]): sum(map(int, line[1:4])) for line in lines if re.fullmatch(r"cpu\d+", line[0])}


def _allowed() -> list[int]:
    return _in_order_of_choice()[_background.get() :] or _in_order_of_choice()


@functools.cache
def _in_order_of_choice() -> list[int]:
    # The highest first, because processor 0 tends to serve the interrupts.
    return sorted(os.sched_getaffinity(0), key=lambda processor: (_is_second_thread(processor), -processor))


def _is_second_thread(processor: int) -> bool:
    try:
        siblings = Path(f"/sys/devices/system/cpu/cpu{processor}/topology/thread_siblings_list").read_text()
    except OSError:
        return False
    first = int(siblings.replace("-", ",").split(",")[0])
    return first != processor and first in os.sched_getaffinity(0)
