"""The formats of packages. Each is a module with a `FORMAT`."""

import importlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from checkers.messages import Message
from judge.engine import Engine
from judge.packages.members import Member
from judge.problem import Problem
from judge.progress import Progress

# Where two formats find a package in the same folder, the earlier one reads it.
_MODULES = ("hydro", "tps", "cms", "petlja", "dmoj", "kattis", "polygon")


@dataclass(frozen=True)
class Format:
    """`roots` gives the folders that hold a package, by its marks. Each is empty or ends in a slash.

    `read` gets the files of one package, named from its root, then a slug and a folder for the problem's
    files. A file such as a task's settings may lie beside the root and not in it: those that `beside` names
    for a root, from the same folder as the root, are passed too, as ../NAME. A format that `is_a_guess` has
    no marks, and is refused beside files that seem to say how to judge. One whose settings `name_the_jury`
    has only a note for a checker or a grader that they leave out; in the others, that stops the import.
    """

    note: Message
    roots: Callable[[Sequence[Member]], Iterable[str]]
    read: Callable[[Engine, Sequence[Member], str, Path, Progress], Problem]
    beside: Callable[[str], Iterable[str]] = lambda _root: ()
    is_a_guess: bool = False
    name_the_jury: bool = False


def all_formats() -> list[Format]:
    modules = (importlib.import_module(f"judge.packages.{name}") for name in _MODULES)
    return [module.FORMAT for module in modules if hasattr(module, "FORMAT")]


def folders_with(members: Sequence[Member], *names: str) -> set[str]:
    """The folders that hold a file of one of these names."""
    paths = (member.name.rpartition("/") for member in members)
    return {folder + slash for folder, slash, name in paths if name in names}
