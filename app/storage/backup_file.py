"""A backup's file: lines of JSON in gzip, whose checksum and length show any damage.

The first line is a Header. Each table is then one Section line, a line for each row, and an empty line.
A binary value stands in its row as its length, and its bytes follow the row.
"""

import contextlib
import gzip
import io
import json
import os
import tempfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel

from app.storage.database import too_new
from checkers.messages import say
from judge.errors import InputError

_START = b'{"sudija_backup":'
_FORMAT = 1
_LONGEST_LINE = 1 << 30
_BLOCK_BYTES = 1 << 20
# Tests are most of a backup. Higher levels take several times as long for little gain.
_LEVEL = 2


class Header(BaseModel):
    sudija_backup: int = _FORMAT
    revision: str
    made_at: datetime


class Section(BaseModel):
    """`last_id` is the highest that was ever given out, whose row may be gone."""

    table: str
    columns: dict[str, Literal["plain", "time", "binary"]]
    last_id: int


class Writer:
    def __init__(self, stream: io.BufferedIOBase, header: Header) -> None:
        self._stream = stream
        stream.write(f"{header.model_dump_json()}\n".encode())

    def add(self, section: Section, rows: Iterable[Sequence[Any]]) -> None:
        self._stream.write(f"{section.model_dump_json()}\n".encode())
        for row in rows:
            self._stream.write(f"{json.dumps(list(row), default=_stand_in)}\n".encode())
            self._stream.writelines(value for value in row if isinstance(value, bytes))
        self._stream.write(b"\n")


class Reader:
    def __init__(self, stream: io.BufferedIOBase, header: Header) -> None:
        self._stream, self.header = stream, header

    def sections(self) -> Iterator[Section]:
        """The rows of each must be read before the next."""
        while line := self._stream.readline(_LONGEST_LINE):
            yield Section.model_validate_json(line)

    def rows(self, section: Section) -> Iterator[tuple[dict[str, Any], int]]:
        """Each with its size in bytes."""
        while (line := self._stream.readline(_LONGEST_LINE)) != b"\n":
            row, size = dict(zip(section.columns, json.loads(line), strict=True)), len(line)
            for name, kind in section.columns.items():
                if kind == "time" and row[name] is not None:
                    row[name] = datetime.fromisoformat(row[name])
                elif kind == "binary" and row[name] is not None:
                    size += row[name]
                    row[name] = self._stream.read(row[name])
            yield row, size


@contextlib.contextmanager
def writing(path: Path, header: Header) -> Iterator[Writer]:
    """Only its owner can read the file, and it appears only when it is whole and on the disk."""
    try:
        if path.exists() and not (path.is_file() and (_is_backup(path) or not path.stat().st_size)):
            raise InputError(say("{name} exists and is not a backup, so it was left alone.", name=str(path)))
        descriptor, partial = tempfile.mkstemp(".partial", ".sudija-", path.parent)
        try:
            with open(descriptor, "wb") as file:
                with gzip.GzipFile("", "wb", _LEVEL, file) as packed, io.BufferedWriter(packed) as stream:
                    yield Writer(stream, header)
                file.flush()
                os.fsync(descriptor)
            os.replace(partial, path)
        finally:
            Path(partial).unlink(missing_ok=True)
        _sync_folder(path.parent)
    except OSError as error:
        reason = say("{name} cannot be written: {error}", name=str(path), error=error.strerror or str(error))
        raise InputError(reason) from error


@contextlib.contextmanager
def reading(path: Path) -> Iterator[Reader]:
    """The whole file is checked first, so that damage is never taken for some other fault."""
    try:
        if not _is_backup(path):
            raise InputError(say("{name} is not a backup of Sudija, or is damaged.", name=str(path)))
        with gzip.open(path) as stream:
            while stream.read(_BLOCK_BYTES):
                pass
            stream.rewind()
            header = json.loads(stream.readline(_LONGEST_LINE))
            if header["sudija_backup"] != _FORMAT:
                raise too_new(str(path))
            yield Reader(stream, Header.model_validate(header))
    except (gzip.BadGzipFile, zlib.error, EOFError, ValueError, TypeError) as error:
        raise InputError(say("{name} is damaged: {error}", name=str(path), error=str(error)[:200])) from error
    except OSError as error:
        reason = say("{name} cannot be read: {error}", name=str(path), error=error.strerror or str(error))
        raise InputError(reason) from error


def _is_backup(path: Path) -> bool:
    with contextlib.suppress(gzip.BadGzipFile, zlib.error, EOFError), gzip.open(path) as stream:
        return stream.read(len(_START)) == _START
    return False


def _stand_in(value: bytes | datetime) -> int | str:
    return len(value) if isinstance(value, bytes) else value.isoformat()


def _sync_folder(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
