"""Reads a problem from where it is kept."""

import contextlib
import difflib
from collections.abc import Iterator
from pathlib import Path

from checkers.messages import say
from judge.engine import Engine
from judge.errors import InputError
from judge.packages import bundled, pairs
from judge.problem import Problem
from judge.progress import Progress, silent


@contextlib.contextmanager
def open_problem(engine: Engine, name: str, progress: Progress = silent) -> Iterator[Problem]:
    """`name` is a bundled slug, or else a folder or an archive. Its files last until the block ends."""
    if name.lower() in bundled.slugs():
        yield bundled.load(engine, name.lower(), progress)
    elif name and Path(name).exists():
        with engine.cache.temporary() as folder:
            yield pairs.load(Path(name), folder, progress)
    else:
        known = ", ".join(difflib.get_close_matches(name.lower(), bundled.slugs()) or bundled.slugs())
        raise InputError(
            say(
                "“{name}” is not a folder, an archive or a bundled problem ({known}).", name=name, known=known
            )
        )
