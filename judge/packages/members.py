"""A file in a folder or an archive, and the rules for its name."""

import contextlib
import dataclasses
import errno
import lzma
import posixpath
import re
import shutil
import tarfile
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Self

from checkers.messages import say
from judge.errors import InputError
from judge.packages import cleaning
from judge.text import decode_source, readable

LONGEST_NAME = 300

_LITTER = {"__macosx", "thumbs.db", "desktop.ini"}
# Packages keep a time limit and statements under these hidden names.
_WANTED_FILES, _WANTED_FOLDERS = {".timelimit"}, {".pdf", ".html"}
_OF_A_TOOL = re.compile(
    r"(.*/)?((obj|bin/(debug|release)|nbproject|cmake-build-[^/]*|CMakeFiles|venv|site-packages|node_modules)/.*"
    r"|(pom|build)\.xml|(package(-lock)?|c_cpp_properties|launch|launchSettings|compile_commands)\.json"
    r"|(Cargo|pyproject)\.toml|~\$[^/]*)",
    re.I,
)
_DAMAGE = (
    zipfile.BadZipFile,
    tarfile.TarError,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    NotImplementedError,
    OverflowError,
    RecursionError,
    ValueError,
    OSError,
)


@dataclass(frozen=True)
class Member:
    """Members that are links to one file have the same `identity`."""

    name: str
    size: int
    open: Callable[[], IO[bytes]]
    identity: str

    @classmethod
    def of_file(cls, name: str, path: Path) -> Self:
        status = path.stat()
        # Some network file systems number every file 0.
        identity = f"{status.st_dev}:{status.st_ino or path.resolve()}"
        return cls(name, status.st_size, lambda: open(path, "rb"), identity)

    def read(self, most_bytes: int) -> bytes:
        """The whole content. A longer file is refused."""
        if self.size <= most_bytes:
            with reading(self.name), self.open() as original:
                content = original.read(most_bytes + 1)
            if len(content) <= most_bytes:
                return content
        raise InputError(say("{name} is larger than {most} bytes.", name=self.name, most=most_bytes))

    def copy_bytes(self, target: Path) -> None:
        with open(target, "wb") as copy, reading(self.name), self.open() as original:
            shutil.copyfileobj(original, copy)

    def copy_text(self, target: Path, *, lenient: bool = False) -> None:
        """A lone file of test data. A package's tests go through `copying.Copier`, which sees them all."""
        self.copy_bytes(target)
        survey = cleaning.examine(target, self.name, lenient=lenient)
        cleaning.normalize(target, survey)
        # A doubtful output is better left to the checker, which knows the answer.
        if survey.code_pages and (survey.evidence.certain or not lenient):
            cleaning.recode(target, survey.code_page(survey.evidence))


@contextlib.contextmanager
def reading(name: str) -> Iterator[None]:
    """Blames the file for whatever goes wrong, except for a full disk, which is our own fault."""
    try:
        yield
    except _DAMAGE as error:
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise
        reason = error.strerror if isinstance(error, OSError) and error.strerror else str(error)
        raise InputError(say("{name} cannot be read: {error}", name=name, error=reason)) from error


def without_wrapper(members: Sequence[Member]) -> list[Member]:
    """The members, named without the folders that hold them all."""
    start = len(shared_folders([member.name for member in members]))
    return [dataclasses.replace(member, name=member.name[start:]) for member in members]


def shared_folders(names: Sequence[str]) -> str:
    """Empty, or ending in a slash."""
    shared = posixpath.commonpath([posixpath.dirname(name) for name in names] or [""])
    return shared and shared + "/"


def is_litter(name: str, *, folder: bool) -> bool:
    """`name` is one part of a path."""
    hidden = name.startswith(".") and name not in (_WANTED_FOLDERS if folder else _WANTED_FILES)
    return hidden or name.lower() in _LITTER


def is_of_a_tool(path: str) -> bool:
    """Whether an IDE, a build tool or Word wrote the file for itself."""
    return bool(_OF_A_TOOL.fullmatch(path))


def clean_name(stored: str) -> str:
    """A path that is safe to show, spelled alike whichever system wrote it."""
    text = decode_source(stored.encode(errors="surrogateescape").replace(b"\0", b"?"), "")
    text = unicodedata.normalize("NFC", text).replace("\\", "/").replace("\n", " ")
    name = readable(text.encode(), LONGEST_NAME)
    if len(text) > LONGEST_NAME:
        raise InputError(say("The name {name} is too long.", name=name))
    return name
