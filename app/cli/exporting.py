"""The command that writes a problem as an ICPC/Kattis package."""

import os
import sys
from pathlib import Path

from app.cli import terminal
from app.cli.judging import opened
from checkers.messages import say
from judge.errors import InputError
from judge.packages import exporting


def export(problem_name: str, target: Path, as_json: bool) -> None:
    if target.exists() and not target.is_file():
        raise InputError(say("{name} is not a regular file.", name=str(target)))
    if target.exists() and Path(problem_name).exists() and target.samefile(problem_name):
        raise InputError(say("{name} is the problem itself. Choose another file.", name=str(target)))
    # Beside the target, so that it takes the target's place in one step. Readers skip hidden files.
    unfinished = target.with_name(f".sudija-{os.getpid()}.part")
    try:
        file = open(unfinished, "wb")  # noqa: SIM115
    except OSError as error:
        raise InputError(
            say("{name} cannot be written: {error}", name=str(target), error=error.strerror or "")
        ) from error
    try:
        with file, opened(problem_name) as (_, problem, progress):
            progress(say("Writing the package"), 0, 1)
            notes = exporting.export(problem, file)
        unfinished.replace(target)
    finally:
        unfinished.unlink(missing_ok=True)
    if as_json:
        folder = exporting.short_name(problem)
        terminal.print_json({"file": str(target), "folder": folder, "notes": list(map(str, notes))})
        return
    for note in notes:
        print(note, file=sys.stderr)
    print(say("Wrote {name}.", name=str(target)))
