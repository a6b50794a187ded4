"""Spreads independent pieces of judging over the machine's cores."""

import contextvars
import queue
import threading
from collections.abc import Callable, Sequence
from typing import TypeVar

from checkers.messages import Message
from judge.engine import Engine
from judge.progress import Progress
from judge.sandbox import cores

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_THREADS = 8


def in_parallel(
    engine: Engine,
    work: Callable[[Engine, Item], Result],
    items: Sequence[Item],
    activity: Message,
    progress: Progress,
) -> list[Result]:
    """The results in order. Each thread has an engine of its own; the caller's only reports progress."""
    waiting = list(enumerate(items))[::-1]
    finished: queue.SimpleQueue[tuple[int, Result] | Exception] = queue.SimpleQueue()

    def take_items() -> None:
        try:
            with engine.twin() as own:
                while True:
                    try:
                        position, item = waiting.pop()
                    except IndexError:
                        return
                    finished.put((position, work(own, item)))
        except Exception as error:
            finished.put(error)

    # Daemons, so that Ctrl-C does not wait for them. Their launchers end with this process.
    threads = [
        threading.Thread(target=contextvars.copy_context().run, args=[take_items], daemon=True)
        for _ in items[: min(cores.count(), _MOST_THREADS)]
    ]
    for thread in threads:
        thread.start()
    results: dict[int, Result] = {}
    try:
        while len(results) < len(items):
            progress(activity, len(results), len(items))
            if isinstance(outcome := finished.get(), Exception):
                raise outcome
            results[outcome[0]] = outcome[1]
    finally:
        waiting.clear()
    for thread in threads:
        thread.join()
    return [results[position] for position in range(len(items))]
