"""Reads a problem from where it is kept, in whichever format it is."""

import contextlib
import dataclasses
import difflib
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from checkers.messages import say
from judge.engine import Engine
from judge.errors import InputError
from judge.packages import bundled
from judge.packages.formats import Format, all_formats
from judge.packages.members import Member
from judge.problem import Problem
from judge.progress import Progress, silent
from judge.text import display_name

# Formats are imported where they are read, so that judging a bundled problem does not wait for them.

_ARCHIVE_ENDING = re.compile(r"(?<=.)\.(zip|kpp|tar|t[gbx]z2?|tar\.\w+)$", re.I)
_MOST_NAMED = 10


@contextlib.contextmanager
def open_problem(engine: Engine, name: str, progress: Progress = silent) -> Iterator[Problem]:
    """`name` is a bundled slug, or else a folder or an archive. Its files last until the block ends."""
    if name.lower() in bundled.slugs():
        yield bundled.load(engine, name.lower(), progress)
    elif name and Path(name).exists():
        with engine.cache.temporary() as folder:
            yield load(engine, Path(name), name, folder, progress, trusted=True)
    else:
        known = ", ".join(difflib.get_close_matches(name.lower(), bundled.slugs()) or bundled.slugs())
        raise InputError(
            say(
                "“{name}” is not a folder, an archive or a bundled problem ({known}).", name=name, known=known
            )
        )


def load(
    engine: Engine, path: Path, name: str, folder: Path, progress: Progress = silent, *, trusted: bool = False
) -> Problem:
    """Reads a folder or an archive, and puts the problem's files in `folder`.

    `name` is for messages and gives the slug. Links may leave a `trusted` folder.
    """
    from judge.packages.archives import open_members

    own_name = path.resolve().name if Path(name).name in ("", "..") else Path(name).name
    slug = _ARCHIVE_ENDING.sub("", display_name(own_name))
    with open_members(path, name, scratch=folder, trusted=trusted) as members:
        found = _packages_among(members)
        if len(found) > 1:
            shown = [root.rstrip("/") for root in found][:_MOST_NAMED] + ["…"] * (len(found) > _MOST_NAMED)
            raise InputError(
                say(
                    "{name} holds several packages: {packages}. Give one at a time.",
                    name=name,
                    packages=", ".join(shown),
                )
            )
        if found:
            root, kind = found.popitem()
            parent = root[: root.rstrip("/").rfind("/") + 1]
            beside = {parent + each: f"../{each}" for each in kind.beside(root)} if root else {}
            package = [
                dataclasses.replace(member, name=beside.get(member.name, member.name.removeprefix(root)))
                for member in members
                if member.name.startswith(root) or member.name in beside
            ]
            note, problem = kind.note, kind.read(engine, package, slug, folder, progress)
        else:
            from judge.packages import pairs

            note, problem = say("Read as plain test files."), pairs.read(members, slug, folder, progress)
    return dataclasses.replace(problem, notes=(note, *(other for other in problem.notes if other != note)))


def _packages_among(members: Sequence[Member]) -> dict[str, Format]:
    marked = {root: kind for kind in reversed(all_formats()) for root in kind.roots(members)}
    return {
        root: marked[root]
        for root in sorted(marked)
        if not any(root.startswith(o) and o != root for o in marked)
    }
