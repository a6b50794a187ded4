"""A script that turns the RAR or 7z on standard input into a tar on standard output, through libarchive.

As a process of its own, it has a bound on its memory and a UTF-8 locale, and a crash ends nothing else.
"""

import contextlib
import io
import logging
import os
import resource
import struct
import sys
import tarfile
import zlib
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

NO_LIBRARY = 3
_MEMORY_BYTES = 1 << 30
_CPU_SECONDS = 300
_BLOCK = 1 << 16
_LARGEST_HEADER = 2 << 20
_RAR4_MAIN, _RAR4_FILE, _RAR4_END = 0x73, 0x74, 0x7B
_RAR5_FILE, _RAR5_ENCRYPTION, _RAR5_END = 2, 4, 5
_ENCRYPTION_RECORD, _REDIRECTION_RECORD, _COPY = 1, 5, 5


class _Stated(NamedTuple):
    """What a RAR says of a file, and libarchive 3.6 overlooks, as it does encryption.

    It checks no stored file's checksum, and gives a reference to an identical file as an empty one.
    """

    checksum: bytes = b""
    copy_of: str = ""


class _Strict(logging.Handler):
    """The binding only logs a wrong checksum, and then goes on with bytes that were never read."""

    def emit(self, record: logging.LogRecord) -> None:
        raise ValueError(record.getMessage())


def _number(fields: IO[bytes]) -> int:
    value = 0
    for shift in range(0, 70, 7):
        if not (byte := fields.read(1)):
            break
        value |= (byte[0] & 0x7F) << shift
        if byte[0] < 0x80:
            return value
    raise ValueError("unexpected end of data")


def _rar4_files(archive: IO[bytes]) -> Iterator[_Stated]:
    archive.seek(7)
    while len(start := archive.read(7)) == 7:
        kind, flags, size = struct.unpack("<2xBHH", start)
        fields = archive.read(max(0, size - 7))
        if kind == _RAR4_END:
            break
        if (kind, flags & 0x80) == (_RAR4_MAIN, 0x80) or (kind, flags & 4) == (_RAR4_FILE, 4):
            raise ValueError("encrypted")
        if flags & 0x8000 or kind == _RAR4_FILE:
            archive.seek(int.from_bytes(fields[:4], "little"), os.SEEK_CUR)
        if kind == _RAR4_FILE:
            yield _Stated(fields[9:13])


def _rar5_files(archive: IO[bytes]) -> Iterator[_Stated]:
    archive.seek(8)
    while archive.read(4):
        header = archive.read(min(_number(archive), _LARGEST_HEADER))
        fields = io.BytesIO(header)
        kind, flags = _number(fields), _number(fields)
        extra_size, data_size = (_number(fields) if flags & bit else 0 for bit in (1, 2))
        if kind == _RAR5_END:
            break
        archive.seek(data_size, os.SEEK_CUR)
        extra, records = io.BytesIO(header[len(header) - extra_size :]), {}
        while kind == _RAR5_FILE and extra.tell() < extra_size:
            record = io.BytesIO(extra.read(_number(extra)))
            records[_number(record)] = record
        if kind == _RAR5_ENCRYPTION or _ENCRYPTION_RECORD in records:
            raise ValueError("encrypted")
        if kind == _RAR5_FILE:
            file_flags, _size, _attributes = (_number(fields) for _ in range(3))
            _time, checksum = (fields.read(4) if file_flags & bit else b"" for bit in (2, 4))
            original = b""
            if (link := records.get(_REDIRECTION_RECORD)) and _number(link) == _COPY:
                _flags, size = _number(link), _number(link)
                original = link.read(size)
            yield _Stated(checksum, os.fsdecode(original))


def _write(entry: Any, stated: _Stated, target: IO[bytes]) -> None:
    header = tarfile.TarInfo(os.fsdecode(entry.pathname or ""))
    if stated.copy_of:
        header.type, header.linkname = tarfile.LNKTYPE, stated.copy_of
    elif entry.isdir:
        header.type = tarfile.DIRTYPE
    elif entry.issym or entry.islnk:
        header.type = tarfile.SYMTYPE if entry.issym else tarfile.LNKTYPE
        header.linkname = os.fsdecode(entry.linkpath or "")
    elif entry.isreg:
        header.size = entry.size or 0
    else:
        header.type = tarfile.FIFOTYPE
    target.write(header.tobuf(tarfile.GNU_FORMAT))
    # At once, so that a size past the limit is refused before anything is unpacked.
    target.flush()
    if header.isreg():
        left, checksum = header.size, 0
        for block in entry.get_blocks(_BLOCK):
            if (left := left - len(block)) < 0:
                break
            target.write(block)
            checksum = zlib.crc32(block, checksum)
        if left or stated.checksum not in (b"", checksum.to_bytes(4, "little")):
            raise ValueError(f"{header.name} is damaged")
        target.write(bytes(-header.size % tarfile.BLOCKSIZE))


def main(kind: str) -> int:
    for limit, most in ((resource.RLIMIT_AS, _MEMORY_BYTES), (resource.RLIMIT_CPU, _CPU_SECONDS)):
        # It fails only where the limit is lower already.
        with contextlib.suppress(ValueError):
            resource.setrlimit(limit, (most, most))
    try:
        import libarchive

        libarchive.ffi.get_read_format_function(kind)
    except (ImportError, OSError, AttributeError, ValueError):
        return NO_LIBRARY
    logging.getLogger("libarchive").addHandler(_Strict(logging.WARNING))
    try:
        walk = {"rar": _rar4_files, "rar5": _rar5_files}.get(kind)
        stated = iter(list(walk(sys.stdin.buffer)) if walk else [])
        os.lseek(0, 0, os.SEEK_SET)
        with libarchive.fd_reader(0, kind, "none") as archive:
            for entry in archive:
                _write(entry, next(stated, _Stated()), sys.stdout.buffer)
    except (libarchive.ArchiveError, ValueError, MemoryError, OverflowError, OSError) as error:
        sys.stderr.write(str(getattr(error, "msg", error) or "damaged data")[:300])
        return 1
    sys.stdout.buffer.write(bytes(2 * tarfile.BLOCKSIZE))
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
