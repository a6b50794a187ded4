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
from judge.packages.members import Member
from judge.problem import Problem
from judge.progress import Progress, silent
from judge.text import display_name

# Formats are imported where they are read, so that judging a bundled problem does not wait for them.

# The files that give a package away. What comes before them is the package's folder.
_MARK = re.compile(
    r"(?P<folder>(?:[^/]+/)*?)"
    r"(?:problem\.xml|problem\.yaml|domjudge-problem\.ini|data/(?:sample|secret)/.+\.ans)"
)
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
        package = _package_among(members, name)
        names = {member.name for member in package}
        if not package:
            from judge.packages import pairs

            note, problem = say("Read as plain test files."), pairs.read(members, slug, folder, progress)
        elif "problem.xml" in names and "problem.yaml" not in names:
            from judge.packages import polygon

            note = say("Read as a Polygon package.")
            problem = polygon.read(engine, package, slug, folder, progress)
        else:
            from judge.packages import kattis

            note = say("Read as an ICPC/Kattis package.")
            problem = kattis.read(engine, package, slug, folder, progress)
    return dataclasses.replace(problem, notes=(note, *(other for other in problem.notes if other != note)))


def _package_among(members: Sequence[Member], name: str) -> list[Member]:
    """The files of the one package, named from its own folder. Empty if there is no package."""
    roots: list[str] = []
    for root in sorted({mark["folder"] for member in members if (mark := _MARK.fullmatch(member.name))}):
        if not (roots and root.startswith(roots[-1])):
            roots.append(root)
    if len(roots) > 1:
        shown = [root.rstrip("/") for root in roots[:_MOST_NAMED]] + ["…"] * (len(roots) > _MOST_NAMED)
        raise InputError(
            say(
                "{name} holds several packages: {packages}. Give one at a time.",
                name=name,
                packages=", ".join(shown),
            )
        )
    return [
        dataclasses.replace(member, name=member.name.removeprefix(root))
        for root in roots
        for member in members
        if member.name.startswith(root)
    ]
