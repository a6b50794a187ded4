"""What all commands share: exit statuses, JSON, progress, and the engine."""

import contextlib
import enum
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, NoReturn

import typer

from app import environment
from checkers.messages import Message
from judge.engine import Engine
from judge.errors import InputError, JudgeError
from judge.progress import Progress, silent
from judge.sandbox import SandboxError
from judge.verdicts import Verdict

ProblemArgument = Annotated[
    str,
    typer.Argument(metavar="PROBLEM", help="A bundled problem's slug, or a folder or zip of N.in and N.out."),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
StrictOption = Annotated[bool, typer.Option("--strict", help="Accept only the preferred answer.")]


class Status(enum.IntEnum):
    FINE = 0
    REJECTED = 1
    UNUSABLE = 2
    JUDGE_ERROR = 3


def finish(status: Status) -> NoReturn:
    raise typer.Exit(status)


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
def reporting_errors(as_json: bool = False) -> Iterator[None]:
    try:
        yield
    except (InputError, JudgeError, SandboxError, OSError) as error:
        unusable = isinstance(error, InputError)
        print(f"sudija: {error}", file=sys.stderr)
        if as_json:
            print_json({"error": str(error)} | ({} if unusable else {"verdict": Verdict.JE}))
        finish(Status.UNUSABLE if unusable else Status.JUDGE_ERROR)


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
