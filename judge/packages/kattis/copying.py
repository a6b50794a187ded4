"""Copies test data out of a package: text is cleaned, anything else is kept byte for byte."""

import codecs
import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from judge.errors import InputError
from judge.packages.members import Member, reading
from judge.text import copy_normalized

_CHUNK = 1 << 18
_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
_PLAIN = b"\t\n\v\f" + bytes(range(0x20, 0x100))


@dataclass(frozen=True)
class _Survey:
    """`unusual` holds the control bytes that occur."""

    digest: str
    unusual: frozenset[int]
    ascii: bool
    marked: bool
    ends_line: bool


class Copier:
    """Names each copy by its content, so that a repeated test is stored once and run once."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._copies: dict[tuple[str, bool], Path] = {}

    def copy(self, member: Member, *, end_line: bool = True) -> Path:
        """Without `end_line`, a missing last newline is not added."""
        key = (member.identity, end_line)
        if key not in self._copies:
            self._copies[key] = self._copy(member, end_line)
        return self._copies[key]

    def _copy(self, member: Member, end_line: bool) -> Path:
        path = self._folder / "copying"
        with open(path, "wb") as copy, reading(member.name), member.open() as original:
            survey = _survey(original, copy)
        if survey.unusual or survey.marked or not survey.ends_line:
            survey = _cleaned(path, survey, end_line) or survey
        return path.replace(self._folder / survey.digest)


def _cleaned(path: Path, before: _Survey, end_line: bool) -> _Survey | None:
    """Rewrites the file if it turns out to be text."""
    cleaned = path.with_name("cleaning")
    try:
        with open(path, "rb") as original, open(cleaned, "w+b") as copy:
            copy_normalized(original, copy, path.name)
            if not (end_line or before.ends_line):
                copy.truncate(max(0, copy.tell() - 1))
            copy.seek(0)
            after = _survey(copy, None)
        # Small 16-bit numbers can pass for UTF-16.
        if after.unusual or (0 in before.unusual and not (before.marked or after.ascii)):
            return None
        cleaned.replace(path)
        return after
    except InputError:
        return None
    finally:
        cleaned.unlink(missing_ok=True)


def _survey(original: IO[bytes], copy: IO[bytes] | None) -> _Survey:
    hashed, unusual, only_ascii = hashlib.sha256(), set[int](), True
    start = end = b""
    while chunk := original.read(_CHUNK):
        if copy:
            copy.write(chunk)
        hashed.update(chunk)
        unusual.update(chunk.translate(None, _PLAIN))
        only_ascii = only_ascii and chunk.isascii()
        start, end = start or chunk[:4], (end + chunk[-8:])[-8:]
    ends_line = not end or end.rstrip(b"\0\x1a").endswith((b"\n", b"\r"))
    return _Survey(hashed.hexdigest(), frozenset(unusual), only_ascii, start.startswith(_MARKS), ends_line)
