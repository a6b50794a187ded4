"""The files of one package, and what has been noticed while reading them."""

import bisect
import re
from collections.abc import Iterable, Mapping, Sequence

from checkers.messages import Message, say
from judge.errors import InputError
from judge.languages.source import carried
from judge.packages.members import Member
from judge.problem import GeneratorCall
from judge.text import decode_source

LARGEST_TEXT = 4 << 20

# Programs, statements and settings are held in memory, and links can repeat one file many times.
_MOST_TEXT = 48 << 20
_MOST_FILES = 2000
_MOST_NOTES = 200
_FOR_PEOPLE = ("problem.yaml", ".tex", ".md")
_CONSTANT = re.compile(r"\{\{([A-Za-z_]\w*(?:\.\w+)?)\}\}")


def unsupported(name: str, feature: str | Message) -> InputError:
    return InputError(say("{name}: {feature} is not supported.", name=name, feature=feature))


def _is_unicode(content: bytes) -> bool:
    """Zeros are a sign of UTF-16."""
    return b"\0" in content or content.decode(errors="ignore").encode() == content


class Package:
    def __init__(self, members: Sequence[Member]) -> None:
        # The format reserves names with a leading dash for other tools.
        self.files = {member.name: member for member in members if "/-" not in "/" + member.name}
        self._names = sorted(self.files)
        self.constants: Mapping[str, str] = {}
        self.notes: list[Message] = []
        self.generator_calls: tuple[GeneratorCall, ...] = ()
        self._room = _MOST_TEXT

    def add(self, members: Iterable[Member]) -> None:
        """Files that were made while reading. One that the package has stays."""
        self.files = {member.name: member for member in members} | self.files
        self._names = sorted(self.files)

    def under(self, folder: str) -> dict[str, Member]:
        """Every file at any depth, by its name from there."""
        # In sorted order, "0" comes straight after "/".
        first, end = (bisect.bisect_left(self._names, folder + mark) for mark in "/0")
        names = self._names[first:end]
        if len(names) > _MOST_FILES and folder != "data" and not folder.startswith("data/"):
            raise InputError(say("{name} has more than {most} files.", name=folder, most=_MOST_FILES))
        return {name[len(folder) + 1 :]: self.files[name] for name in names}

    def entries(self, folder: str) -> dict[str, dict[str, Member]]:
        """The files of each thing directly in `folder`, by its path. A lone file is a folder of one."""
        entries: dict[str, dict[str, Member]] = {}
        for name, member in self.under(folder).items():
            first, _, rest = name.partition("/")
            entries.setdefault(f"{folder}/{first}", {})[rest or first] = member
        return entries

    def text(self, member: Member, most_bytes: int = LARGEST_TEXT, *, constants: bool = True) -> str:
        content = member.read(most_bytes)
        text = decode_source(content, member.name)
        if member.name.endswith(_FOR_PEOPLE) and not _is_unicode(content):
            self.note(say("{name} is not in UTF-8, so some letters may be wrong.", name=member.name))
        self._take_room(member.size)
        return self.filled(text, _CONSTANT) if constants else text

    def file(self, member: Member) -> str:
        """Any file, for a program's library. Constants are filled in where it is text."""
        content = member.read(LARGEST_TEXT)
        if b"\0" not in content and _is_unicode(content):
            return self.text(member)
        self._take_room(member.size)
        return carried(content)

    def filled(self, text: str, mention: re.Pattern[str]) -> str:
        def value(match: re.Match[str]) -> str:
            found = self.constants.get(match[1].removesuffix(".value"), match[0])
            self._take_room(len(found))
            return found

        return mention.sub(value, text) if self.constants else text

    def note(self, message: Message) -> None:
        if len(self.notes) < _MOST_NOTES and message not in self.notes:
            self.notes.append(message)

    def _take_room(self, size: int) -> None:
        self._room -= size
        if self._room < 0:
            raise TooMuchTextError(
                say("The package's programs and texts take more than {most} MiB.", most=_MOST_TEXT >> 20)
            )


class TooMuchTextError(InputError):
    """Unlike a fault of one program, this cannot be got round by skipping that program."""
