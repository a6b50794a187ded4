"""Reads tokens and numbers from untrusted bytes, in bounded memory."""

import math
import re
from collections.abc import Iterator
from typing import IO

CHUNK_BYTES = 1 << 16
QUOTED_CHARACTERS = 40

_INTEGER = re.compile(rb"([+-]?)(?=[0-9])0*+([0-9]{0,18})")
# Stricter than float(), which also takes nan, inf, 1_0 and non-ASCII digits.
_REAL = re.compile(rb"[+-]?(?:[0-9]++(?:\.[0-9]*+)?|\.[0-9]++)(?:[eE][+-]?[0-9]++)?")


def token_batches(stream: IO[bytes]) -> Iterator[list[bytes]]:
    """Tokens split on ASCII white space, a non-empty list at a time."""
    unfinished: list[bytes] = []
    while chunk := stream.read(CHUNK_BYTES):
        batch = chunk.split()
        if batch == [chunk]:
            unfinished.append(chunk)
            continue
        if unfinished:
            if not chunk[:1].isspace():
                unfinished.append(batch.pop(0))
            batch.insert(0, b"".join(unfinished))
        unfinished = [] if chunk[-1:].isspace() else [batch.pop()]
        if batch:
            yield batch
    if unfinished:
        yield [b"".join(unfinished)]


def read_tokens(stream: IO[bytes]) -> Iterator[bytes]:
    for batch in token_batches(stream):
        yield from batch


def parse_integer(token: bytes) -> int | None:
    if len(token) <= 18 and token.isdigit():
        return int(token)
    match = _INTEGER.fullmatch(token)
    return int(match[1] + b"0" + match[2]) if match else None


def parse_real(token: bytes) -> float | None:
    if not _REAL.fullmatch(token):
        return None
    value = float(token)
    return value if math.isfinite(value) else None


def quoted(token: bytes) -> str:
    """The token as short, printable text for a message."""
    text = token[: 4 * (QUOTED_CHARACTERS + 1)].decode(errors="replace")
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:QUOTED_CHARACTERS])
    return shown + "…" if len(text) > QUOTED_CHARACTERS else shown
