"""The worker's access to a jail's folders. A run may have written there, so no link is ever followed."""

import fnmatch
import io
import os
import shutil
import stat
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import IO

from judge.sandbox.runs import Content


def empty(folder: int) -> None:
    for entry in list(os.scandir(folder)):
        if entry.is_dir(follow_symlinks=False):
            shutil.rmtree(entry.name, dir_fd=folder)
        else:
            os.unlink(entry.name, dir_fd=folder)


def fill(folder: int, files: Mapping[str, Content]) -> int:
    """`folder` must be empty, with no run under way. Returns the files' size."""
    if not files:
        return 0
    # What is put there is as writable for a run as `folder` itself is.
    total, mode = 0, stat.S_IMODE(os.fstat(folder).st_mode)
    for name, content in files.items():
        parts = name.split("/")
        if {"", ".", ".."} & set(parts):
            raise ValueError(f"{name!r} is not a plain relative path")
        for depth in range(1, len(parts)):
            parent = "/".join(parts[:depth])
            if not os.access(parent, os.F_OK, dir_fd=folder):
                os.mkdir(parent, dir_fd=folder)
                os.chmod(parent, mode, dir_fd=folder)
        descriptor = os.open(name, os.O_WRONLY | os.O_CREAT | os.O_EXCL | os.O_NOFOLLOW, dir_fd=folder)
        try:
            os.fchmod(descriptor, mode)
            total += write(descriptor, content)
        finally:
            os.close(descriptor)
    return total


def write(descriptor: int, content: Content) -> int:
    """Copies in the kernel where it can. Returns the size."""
    if isinstance(content, io.BytesIO):
        content = content.getvalue()
    if isinstance(content, bytes):
        with open(descriptor, "wb", closefd=False) as file:
            return file.write(content)
    original = os.open(content, os.O_RDONLY) if isinstance(content, Path) else os.dup(content.fileno())
    try:
        size = 0
        while sent := os.sendfile(descriptor, original, size, 1 << 30):
            size += sent
        return size
    finally:
        os.close(original)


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
