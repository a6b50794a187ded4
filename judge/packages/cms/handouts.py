"""The files that contestants get with a task."""

import posixpath
from pathlib import Path

from checkers.messages import say
from judge.errors import InputError
from judge.packages.archives import open_members
from judge.packages.cms.programs import HEADERS
from judge.packages.kattis.package import Package
from judge.packages.kattis.programs import is_text, language_of_file
from judge.packages.members import Member

_LARGEST_EXAMPLE = 1 << 20


def is_source(member: Member) -> bool:
    return bool(language_of_file(member.name) or member.name.endswith(HEADERS)) and is_text(member)


class Handouts:
    """`paths` are the attachments. `texts` are the sources among them, also inside a zip, by file name."""

    def __init__(self, package: Package, folder: Path) -> None:
        self.paths: dict[str, Path] = {}
        self.texts: dict[str, str] = {}
        self._package, self._folder = package, folder
        self._copies: dict[str, Path] = {}
        self._contents: set[int] = set()

    def add_folder(self, folder: str) -> None:
        for name, member in self._package.under(folder).items():
            self.add(name, member)

    def add(self, name: str, member: Member) -> None:
        if member.identity not in self._copies:
            self._copies[member.identity] = self._folder / f"attachment-{len(self._copies)}"
            member.copy_bytes(self._copies[member.identity])
        self.paths[name] = self._copies[member.identity]
        if not name.lower().endswith(".zip"):
            self.learn(member)
            return
        try:
            with open_members(self.paths[name], member.name, scratch=self._folder) as inside:
                for each in inside:
                    self.learn(each)
        except InputError as error:
            self._package.note(say("{reason} No template is taken from it.", reason=error.reasons[0]))

    def learn(self, member: Member) -> None:
        """Of a file that contestants may see."""
        if is_source(member):
            self.texts.setdefault(posixpath.basename(member.name), self._package.text(member))
        elif member.size <= _LARGEST_EXAMPLE:
            self._contents.add(hash(tuple(member.read(_LARGEST_EXAMPLE).split())))

    def give_away(self, path: Path) -> bool:
        """Whether contestants have this text already."""
        small = path.stat().st_size <= _LARGEST_EXAMPLE
        return small and hash(tuple(path.read_bytes().split())) in self._contents
