"""What all commands share: exit statuses, JSON, progress, and the engine."""

import contextlib
import enum
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from app.ground import environment
from checkers.messages import Message
from judge.engine import Engine
from judge.progress import Progress, silent
from judge.verdicts import Verdict


class Status(enum.IntEnum):
    FINE = 0
    REJECTED = 1
    UNUSABLE = 2
    JUDGE_ERROR = 3


def status_of(verdict: Verdict) -> Status:
    return {Verdict.AC: Status.FINE, Verdict.JE: Status.JUDGE_ERROR}.get(verdict, Status.REJECTED)


def print_json(value: dict[str, Any]) -> None:
    print(json.dumps(value, indent=2))


def open_engine(*hidden: Path) -> Engine:
    return Engine(
        environment.cache_folder(),
        environment.sandbox_mode(),
        (environment.data_folder(), *hidden),
        use_cgroups=environment.use_cgroups(),
    )


@contextlib.contextmanager
def progress_bar() -> Iterator[Progress]:
    """On standard error, and only for a terminal."""
    if not sys.stderr.isatty():
        yield silent
        return
    from rich import progress
    from rich.console import Console

    columns = (
        progress.SpinnerColumn(),
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
    )
    with progress.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting", total=None)

        def show(activity: Message, done: int, total: int) -> None:
            bar.update(task, description=str(activity), completed=done, total=total)

        yield show
