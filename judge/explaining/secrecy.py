"""Recognizes a problem's secret tests, however they are spaced."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

from judge.problem import Problem

_HEAD_BYTES = 64


class SecretTests:
    """A test may be huge, so it is read whole only when an input starts as it does."""

    def __init__(self, problem: Problem) -> None:
        self._unread: dict[bytes, list[Path]] = {}
        self._digests: set[bytes] = set()
        for path in {test.input for group in problem.groups if not group.samples for test in group.tests}:
            with open(path, "rb") as file:
                self._unread.setdefault(_head(iter(lambda: file.read(4096), b"")), []).append(path)

    def __contains__(self, given: bytes) -> bool:
        for path in self._unread.pop(_head([given]), []):
            with open(path, "rb") as lines:
                self._digests.add(_digest(lines))
        return _digest([given]) in self._digests


def _head(pieces: Iterable[bytes]) -> bytes:
    head = b""
    for piece in pieces:
        head += b"".join(piece.split())
        if len(head) >= _HEAD_BYTES:
            break
    return head[:_HEAD_BYTES]


def _digest(lines: Iterable[bytes]) -> bytes:
    hashed = hashlib.sha256()
    for line in lines:
        hashed.update(b" ".join([*line.split(), b""]))
    return hashed.digest()
