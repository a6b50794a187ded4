"""Reads text files however they were saved."""

import codecs
import io
import re
from typing import IO

from checkers.messages import say
from judge.errors import InputError

_CHUNK = 1 << 16
_DOS_END_OF_FILE = "\x1a"
# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def decode_source(content: bytes, name: str) -> str:
    """Program text, with LF line ends."""
    try:
        text = content.decode(_marked_encoding(content) or "utf-8")
    except UnicodeDecodeError:
        content = content.removeprefix(codecs.BOM_UTF8)
        text = content.decode(_code_page(content), errors="replace")
    if "\0" in text:
        raise InputError(
            say("{name} is not a text file. Send the source code, not a compiled program.", name=name)
        )
    return re.sub(r"\r+\n|\r", "\n", text).rstrip(_DOS_END_OF_FILE)


def copy_normalized(original: IO[bytes], copy: IO[bytes], name: str, *, lenient: bool = False) -> None:
    """Copies test data without a byte-order mark, with LF ending every line, and UTF-16 as UTF-8.

    Broken UTF-16 is refused, unless `lenient`.
    """
    start = original.read(_CHUNK)
    encoding = _marked_encoding(start) or "utf-8"
    # Bytes that are not UTF-8 pass through unchanged: only the problem knows what they mean.
    on_error = "surrogateescape" if encoding.startswith("utf-8") else "replace" if lenient else "strict"
    bytes_decoder = codecs.getincrementaldecoder(encoding)(on_error)
    decoder = io.IncrementalNewlineDecoder(bytes_decoder, translate=True)
    last, chunk = "\n", start
    while chunk:
        following = original.read(_CHUNK)
        try:
            text = decoder.decode(chunk, final=not following)
        except UnicodeDecodeError as error:
            raise InputError(
                say("{name} is cut off or damaged: {error}", name=name, error=str(error))
            ) from error
        if not following:
            text = text.rstrip(_DOS_END_OF_FILE)
        copy.write(text.encode(errors="surrogateescape"))
        last, chunk = text[-1:] or last, following
    if last != "\n":
        copy.write(b"\n")


def readable(content: bytes, most_characters: int, *, keep_end: bool = False) -> str:
    """What a program printed, made safe for a page, a database and a terminal."""
    text = content.decode(errors="replace").replace("\r\n", "\n")
    if len(text) > most_characters:
        text = "…" + text[-most_characters:] if keep_end else text[:most_characters] + "…"
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "\N{REPLACEMENT CHARACTER}", text)


def display_name(file_name: str) -> str:
    """An uploaded file's own name, short and printable, with its ending kept."""
    base = re.split(r"[/\\]", file_name)[-1]
    return "".join(c if c.isprintable() else " " for c in base).strip()[-120:] or "file"


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # UTF-16 without a mark: mostly ASCII, so every other byte is zero.
    even, odd = start[0:512:2], start[1:512:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) + high.count(4) > len(high) * 0.8 and 0 in high and low.count(0) <= len(low) * 0.02:
            return encoding
    return None


def _code_page(content: bytes) -> str:
    """Cyrillic words are whole runs of high bytes; Latin ones have a few among ASCII letters.

    General detectors need more text than the one comment that a program often has.
    """
    words = re.findall(rb"[A-Za-z\x80-\xff]{2,}", content)
    cyrillic = sum(len(word) for word in words if min(word) >= 0x80)
    latin = sum(byte >= 0x80 for word in words if min(word) < 0x80 for byte in word)
    return "cp1251" if cyrillic > latin else "cp1250"
