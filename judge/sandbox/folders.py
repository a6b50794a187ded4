"""The worker's access to a jail's folders. A run may have written there, so no link is ever followed."""

import fnmatch
import os
import shutil
import stat
from collections.abc import Iterator, Mapping, Sequence
from typing import IO


def empty(folder: int) -> None:
    for entry in list(os.scandir(folder)):
        if entry.is_dir(follow_symlinks=False):
            shutil.rmtree(entry.name, dir_fd=folder)
        else:
            os.unlink(entry.name, dir_fd=folder)


def fill(folder: int, files: Mapping[str, bytes]) -> None:
    """`folder` must be empty, with no run under way."""
    for name, content in files.items():
        parts = name.split("/")
        if {"", ".", ".."} & set(parts):
            raise ValueError(f"{name!r} is not a plain relative path")
        for depth in range(1, len(parts)):
            parent = "/".join(parts[:depth])
            if not os.access(parent, os.F_OK, dir_fd=folder):
                os.mkdir(parent, dir_fd=folder)
                # As writable for a run as `folder` itself is.
                os.chmod(parent, stat.S_IMODE(os.fstat(folder).st_mode), dir_fd=folder)
        descriptor = os.open(name, os.O_WRONLY | os.O_CREAT | os.O_EXCL | os.O_NOFOLLOW, dir_fd=folder)
        with open(descriptor, "wb") as file:
            os.fchmod(descriptor, 0o755)
            file.write(content)


def collect(folder: int, patterns: Sequence[str]) -> Iterator[tuple[str, IO[bytes]]]:
    """The regular files whose relative path matches a pattern, each open until the next is asked for."""
    for parent, _, names, parent_descriptor in os.fwalk(dir_fd=folder):
        for name in names:
            path = os.path.normpath(os.path.join(parent, name))
            if not any(fnmatch.fnmatchcase(path, pattern) for pattern in patterns):
                continue
            if stat.S_ISREG(os.lstat(name, dir_fd=parent_descriptor).st_mode):
                with open(os.open(name, os.O_RDONLY | os.O_NOFOLLOW, dir_fd=parent_descriptor), "rb") as file:
                    yield path, file
