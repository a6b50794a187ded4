"""Reads RAR and 7z archives as tar streams. One pass unpacks all, so a solid archive is no slower."""

import contextlib
import os
import re
import struct
import subprocess
import sys
import tarfile
from collections.abc import Iterator
from typing import IO

from checkers.messages import say
from judge.errors import InputError
from judge.packages import repacking
from judge.text import readable

# By libarchive's name for the format: its first bytes, and its name for people.
_KINDS = {
    "rar": (b"Rar!\x1a\x07\x00", "RAR"),
    "rar5": (b"Rar!\x1a\x07\x01\x00", "RAR"),
    "7zip": (b"7z\xbc\xaf\x27\x1c", "7z"),
}
_NUMBER = rb"[\x80-\xff]*[\x00-\x7f]"
# After the mark come a checksum and the main header. The lowest bit of its archive flags marks a volume.
_RAR_FLAGS = re.compile(rb".{9}\x73(.)", re.S)
_RAR5_FLAGS = re.compile(rb".{12}%b\x01(?:[\x00\x04]|[\x01\x05]%b)(.)" % (_NUMBER, _NUMBER), re.S)
_VOLUME_NAME = re.compile(r".*\.((7z|zip)\.\d{3}|[rz]\d\d)", re.I)


def kind_of(start: bytes) -> str | None:
    return next((kind for kind, (mark, _) in _KINDS.items() if start.startswith(mark)), None)


def refuse_volume(start: bytes, size: int, name: str) -> None:
    kind = kind_of(start)
    if kind == "7zip":
        # Only the last volume has the index, whose place the first one states.
        place, length = struct.unpack("<QQ", start[12:28].ljust(16, b"\0"))
        partial = 32 + place + length > size
    else:
        flags = kind and (_RAR_FLAGS if kind == "rar" else _RAR5_FLAGS).match(start)
        partial = bool(flags[1][0] & 1 if flags else _VOLUME_NAME.fullmatch(name))
    if partial:
        raise InputError(
            say(
                "{name} is one volume of a multi-volume archive, or it is cut off. "
                "Pack everything into one zip.",
                name=name,
            )
        )


@contextlib.contextmanager
def as_tar(file: IO[bytes], kind: str, name: str) -> Iterator[IO[bytes]]:
    os.lseek(file.fileno(), 0, os.SEEK_SET)
    with subprocess.Popen(
        [sys.executable, "-P", repacking.__file__, kind],
        stdin=file,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env={**os.environ, "LC_ALL": "C.UTF-8"},
    ) as process:
        assert process.stdout
        try:
            yield process.stdout
        except tarfile.TarError as error:
            # The stream broke off, and the script knows why.
            process.stdout.close()
            reason = readable(process.communicate()[1], 300, keep_end=True).strip()
            raise _failure(name, _KINDS[kind][1], process.returncode, reason or str(error)) from error
        finally:
            process.kill()


def _failure(name: str, kind: str, exit_code: int, reason: str) -> InputError:
    if exit_code == repacking.NO_LIBRARY:
        return InputError(
            say(
                "{name} is a {kind} archive, and reading one needs libarchive, which this machine lacks. "
                "Pack the files as a zip.",
                name=name,
                kind=kind,
            )
        )
    if "encrypt" in reason.lower():
        return InputError(say("{name} is protected by a password.", name=name))
    return InputError(
        say(
            "The {kind} archive {name} cannot be read: {reason}. Pack the files as a zip.",
            name=name,
            kind=kind,
            reason=reason.rstrip("."),
        )
    )
