"""Reads a tar archive in one pass, after which its files can be read in any order."""

import bz2
import contextlib
import functools
import gzip
import io
import lzma
import os
import shutil
import tarfile
from collections.abc import Callable, Iterator
from typing import IO, Any, cast

from checkers.messages import say
from judge.errors import InputError
from judge.packages.links import Entry, Folder, Link, Unusable, inside_name
from judge.packages.members import Member, clean_name

_CHUNK = 1 << 16
# tarfile reads an extended header into memory, whatever size it claims.
_LARGEST_HEADER = 1 << 17
_MOST_PADDING = 16 << 20
# Twice what "xz -9" needs. An archive may ask for gigabytes.
_XZ_MEMORY = 130 << 20


def unpacker(start: bytes) -> Callable[[IO[bytes]], Any] | None:
    """What turns a file with this first block into a plain tar stream, if it may be one."""
    with contextlib.suppress(tarfile.HeaderError):
        tarfile.TarInfo.frombuf(start, "utf-8", "surrogateescape")
        return lambda file: file
    if start.startswith(b"\x1f\x8b"):
        return gzip.open
    if start.startswith(b"BZh"):
        return bz2.open
    if start.startswith(b"\xfd7zXZ\0"):
        return lambda file: io.BufferedReader(_Xz(file))
    return None


def entries(
    file: IO[bytes], stream: IO[bytes], spool: IO[bytes], count_bytes: Callable[[int], None]
) -> Iterator[Entry]:
    """`stream` is `file` unpacked. `count_bytes` hears of each size before any of it is written."""
    guarded = _Guarded(stream, seekable=stream is file)
    with tarfile.open(fileobj=cast(IO[bytes], guarded), mode="r:", encoding="utf-8") as archive:
        while entry := archive.next():
            name = inside_name(entry.name)
            # Ordinary headers are free, or an archive just within the limit would be refused.
            count_bytes(max(0, _LARGEST_HEADER - guarded.allowance - 4096))
            if entry.size < 0 or archive.offset < guarded.tell():
                raise tarfile.ReadError("invalid size")
            if entry.isdir():
                yield Folder(name)
            elif entry.issym() or entry.islnk():
                yield Link(name, clean_name(entry.linkname), entry.islnk())
            elif entry.isreg():
                count_bytes(max(entry.size, archive.offset - entry.offset_data - tarfile.BLOCKSIZE))
                holder, start = file, entry.offset_data
                if stream is not file or entry.issparse():
                    holder, start = spool, spool.tell()
                    guarded.allowance = entry.size + tarfile.BLOCKSIZE
                    shutil.copyfileobj(cast(IO[bytes], archive.extractfile(entry)), spool, _CHUNK)
                opener = functools.partial(_open_part, holder, start, entry.size)
                yield Member(name, entry.size, opener, str(entry.offset))
            else:
                count_bytes(entry.size)
                yield Unusable(name, InputError(say("{name} is not a regular file.", name=name)))
            # tarfile would keep every header.
            vars(archive).update(members=[], pax_headers={})
            guarded.allowance = _LARGEST_HEADER
    # tarfile takes a damaged or missing header for the end, which would lose files in silence.
    if guarded.last != bytes(tarfile.BLOCKSIZE):
        raise tarfile.ReadError("unexpected end of data")
    # The checksum of a compressed stream comes after its padding.
    for _ in range(_MOST_PADDING // _CHUNK):
        if stream.read(_CHUNK).strip(b"\0"):
            raise tarfile.ReadError("data after the end of the archive")
    spool.flush()


class _Guarded:
    """Gives no more than `allowance` bytes, and never rewinds a compressed stream."""

    def __init__(self, stream: IO[bytes], *, seekable: bool) -> None:
        self._stream, self._seekable, self._position = stream, seekable, 0
        self.allowance, self.last = _LARGEST_HEADER, b""

    def read(self, size: int) -> bytes:
        if not 0 <= size <= self.allowance:
            raise tarfile.ReadError("header too large")
        self.last = self._stream.read(size)
        self.allowance -= len(self.last)
        self._position += len(self.last)
        return self.last

    def seek(self, position: int) -> None:
        if position < self._position:
            raise tarfile.ReadError("invalid size")
        if self._seekable:
            self._position = self._stream.seek(position)
        while self._position < position:
            if not (skipped := self._stream.read(min(_CHUNK, position - self._position))):
                raise tarfile.ReadError("unexpected end of data")
            self._position += len(skipped)

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position


class _Xz(io.RawIOBase):
    """lzma.open with a limit on memory, which it does not offer."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._decoder = file, lzma.LZMADecompressor(memlimit=_XZ_MEMORY)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        content = b""
        while not content:
            if self._decoder.eof:
                packed = (self._decoder.unused_data + self._file.read(_CHUNK)).lstrip(b"\0")
                if not packed:
                    break
                self._decoder = lzma.LZMADecompressor(memlimit=_XZ_MEMORY)
            elif not self._decoder.needs_input:
                packed = b""
            elif not (packed := self._file.read(_CHUNK)):
                raise EOFError("unexpected end of data")
            content = self._decoder.decompress(packed, len(buffer))
        buffer[: len(content)] = content
        return len(content)


class _Part(io.RawIOBase):
    """A stretch of a file, with a position of its own so that many can be open at once."""

    def __init__(self, file: IO[bytes], start: int, size: int) -> None:
        self._file, self._position, self._end = file, start, start + size

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        content = os.pread(self._file.fileno(), min(len(buffer), self._end - self._position), self._position)
        buffer[: len(content)] = content
        self._position += len(content)
        return len(content)


def _open_part(file: IO[bytes], start: int, size: int) -> IO[bytes]:
    return io.BufferedReader(_Part(file, start, size))
