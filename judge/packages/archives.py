"""Lists the files of a folder or a zip archive alike. Nothing is ever written under a name found inside."""

import contextlib
import errno
import functools
import lzma
import os
import stat
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Self

from checkers.messages import say
from judge.errors import InputError
from judge.text import copy_normalized, readable

MOST_FILES = 50_000
MOST_BYTES = 2 << 30

_UTF8_NAME, _ENCRYPTED = 0x800, 0x1
_LITTER = {"__macosx", "thumbs.db", "desktop.ini"}
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, NotImplementedError, ValueError)


@dataclass(frozen=True)
class Member:
    name: str
    size: int
    open: Callable[[], IO[bytes]]

    @classmethod
    def of_file(cls, name: str, path: Path) -> Self:
        return cls(name, path.stat().st_size, lambda: open(path, "rb"))

    def copy_text(self, target: Path, *, lenient: bool = False) -> None:
        with open(target, "wb") as copy:
            try:
                with self.open() as original:
                    copy_normalized(original, copy, self.name, lenient=lenient)
            except (*_DAMAGE, OSError) as error:
                if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
                    raise
                reason = say("{name} cannot be read: {error}", name=self.name, error=str(error))
                raise InputError(reason) from error


@contextlib.contextmanager
def open_members(path: Path, name: str) -> Iterator[list[Member]]:
    """The files in `path`, without what operating systems leave lying about. `name` is for messages."""
    if path.is_dir():
        yield _within_limits(_folder_members(path), name)
        return
    try:
        archive = zipfile.ZipFile(path)
    except (*_DAMAGE, OSError) as error:
        raise InputError(say("{name} is not a zip archive, or it is damaged.", name=name)) from error
    with archive:
        yield _within_limits(_zip_members(archive), name)


def _is_litter(name: str) -> bool:
    return any(part.startswith(".") or part.lower() in _LITTER for part in PurePosixPath(name).parts)


def _folder_members(root: Path) -> Iterator[Member]:
    def refuse(error: OSError) -> None:
        raise InputError(
            say("{name} cannot be read: {error}", name=str(error.filename), error=str(error.strerror))
        )

    visited = set()
    for parent, folders, names in os.walk(root, onerror=refuse, followlinks=True):
        if os.path.realpath(parent) in visited:
            raise InputError(say("{name} is a link to a folder that has already been read.", name=parent))
        visited.add(os.path.realpath(parent))
        folders[:] = [folder for folder in folders if not _is_litter(folder)]
        for path in (Path(parent, name) for name in names):
            name = readable(os.fsencode(path.relative_to(root)), 300)
            if not _is_litter(name):
                if not os.path.isfile(path):
                    raise InputError(say("{name} is not a regular file.", name=name))
                yield Member.of_file(name, path)


def _zip_members(archive: zipfile.ZipFile) -> Iterator[Member]:
    for entry in archive.infolist():
        name = _name_of(entry)
        if name.startswith("/") or ".." in name.split("/"):
            raise InputError(say("{name} leads outside the archive.", name=name))
        if name.endswith("/") or _is_litter(name):
            continue
        if stat.S_ISLNK(entry.external_attr >> 16):
            raise InputError(say("{name} is a link. Put the file itself in the archive.", name=name))
        if entry.flag_bits & _ENCRYPTED:
            raise InputError(say("{name} is protected by a password.", name=name))
        # zipfile stops at the declared size, so a size that lies cannot get past the limit.
        yield Member(name.removeprefix("./"), entry.file_size, functools.partial(archive.open, entry))


def _name_of(entry: zipfile.ZipInfo) -> str:
    name = entry.filename
    if not entry.flag_bits & _UTF8_NAME:
        # Many tools write UTF-8 without saying so.
        with contextlib.suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return readable(name.replace("\\", "/").encode(), 300)


def _within_limits(members: Iterable[Member], name: str) -> list[Member]:
    kept, size = [], 0
    for member in members:
        kept.append(member)
        size += member.size
        if len(kept) > MOST_FILES:
            raise InputError(say("{name} has more than {most} files.", name=name, most=MOST_FILES))
        if size > MOST_BYTES:
            raise InputError(say("{name} unpacks to more than {most} GiB.", name=name, most=MOST_BYTES >> 30))
    return kept
