"""Gives each run a core of its own, across all judging processes that see each other's locks."""

import contextlib
import contextvars
import functools
import os
import random
import threading
from collections.abc import Iterator
from pathlib import Path

from judge.sandbox import core_locks

ANY_CORE = -1

_LOCK_NAME = "sudija-processor"
_thread = threading.local()
_background = contextvars.ContextVar("background", default=False)


@contextlib.contextmanager
def claim() -> Iterator[int]:
    """A processor that no other run has, or ANY_CORE when there are more runs than processors."""
    for processor in _allowed():
        with core_locks.trying(f"{_LOCK_NAME}-{processor}") as is_held:
            if is_held:
                yield processor
                return
    # In the background, it shares a processor rather than stray onto the one that is left free.
    yield random.choice(_allowed()) if _background.get() else ANY_CORE


@contextlib.contextmanager
def in_background() -> Iterator[None]:
    """Leaves the first choice of processor, unless it is the only one, to runs that someone waits for."""
    before = _background.set(True)
    try:
        yield
    finally:
        _background.reset(before)


@contextlib.contextmanager
def staying() -> Iterator[None]:
    """Keeps this thread and all its runs on one claimed processor.

    Checking then disturbs no one else's run, and no step waits for a sleeping core to wake.
    """
    with claim() as processor:
        if processor == ANY_CORE:
            yield
            return
        os.sched_setaffinity(0, {processor})
        _thread.processor = processor
        try:
            yield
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
