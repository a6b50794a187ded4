"""Reads text files however they were saved."""

import codecs
import io
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import IO, Self

from checkers.messages import say
from judge.errors import InputError

# A pattern for what follows the dot in an archive's name.
ARCHIVE_ENDINGS = r"zip|rar|7z|tar|t[gbx]z2?|tar\.\w+"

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
LATIN, CYRILLIC = CODE_PAGES = ("cp1250", "cp1251")
_ASCII = bytes(range(0x80))
_SERBIAN_LATIN = "čćđšžČĆĐŠŽ".encode(LATIN)
# Quotes, dashes and the like are the same in both code pages, so they say nothing. Nor does a times sign.
_WORD = re.compile(rb"[A-Za-z\x80\x81\x83\x8a\x8c-\x90\x9a\x9c-\x9f\xa3\xa5\xa8\xb3\xb8\xb9\xbc\xc0-\xff]+")
# In "\nДА" and "%dДА", the Latin letter is no part of the word.
_ESCAPE = re.compile(rb"\\[nrt]|%l{0,2}[dsc]")
_SIGNS = (b"\xd7", b"\xf7", b"\x80")


@dataclass(frozen=True)
class Evidence:
    """Counts the letters that speak for each code page. General detectors need more text than we often have.

    Cyrillic words are whole runs of high bytes; Latin ones have a few among ASCII letters. A lone letter,
    or a run such as čćž, only gives a `leaning`: above zero, to Cyrillic.
    """

    latin: int = 0
    cyrillic: int = 0
    leaning: int = 0

    @classmethod
    def of(cls, content: bytes) -> Self:
        latin = cyrillic = leaning = 0
        for word in _WORD.findall(_ESCAPE.sub(b" ", content)):
            high = word.translate(None, _ASCII)
            if len(high) < len(word):
                latin += len(high)
            elif word in _SIGNS or not word.strip(_SERBIAN_LATIN):
                leaning -= len(word)
            elif len(word) == 1:
                leaning += 1
            else:
                cyrillic += len(word)
        return cls(latin, cyrillic, leaning)

    def __add__(self, other: Self) -> Self:
        return type(self)(
            self.latin + other.latin, self.cyrillic + other.cyrillic, self.leaning + other.leaning
        )

    @property
    def code_page(self) -> str:
        return CYRILLIC if (self.cyrillic - self.latin or self.leaning) > 0 else LATIN

    @property
    def certain(self) -> bool:
        return max(self.latin, self.cyrillic) > 10 * min(self.latin, self.cyrillic)


def decode_source(content: bytes, name: str) -> str:
    """Program text, with LF line ends."""
    try:
        text = content.decode(marked_encoding(content) or "utf-8")
    except UnicodeDecodeError:
        content = content.removeprefix(codecs.BOM_UTF8)
        text = content.decode(Evidence.of(content).code_page, errors="replace")
    if "\0" in text:
        raise InputError(
            say("{name} is not a text file. Send the source code, not a compiled program.", name=name)
        )
    return re.sub(r"\r+\n|\r", "\n", text).rstrip(_DOS_END_OF_FILE)


def copy_normalized(
    original: IO[bytes], copy: IO[bytes], name: str, *, lenient: bool = False, end_line: bool = True
) -> None:
    """Copies test data without a byte-order mark, with LF ending every line, and UTF-16 as UTF-8.

    Broken UTF-16 is refused, unless `lenient`. Without `end_line`, the last line may stay open.
    """
    start = original.read(_CHUNK)
    encoding = marked_encoding(start) or "utf-8"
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
    if end_line and last != "\n":
        copy.write(b"\n")


def readable(content: bytes, most_characters: int, *, keep_end: bool = False) -> str:
    """What a program printed, made safe for a page, a database and a terminal."""
    text = content.decode(errors="replace").replace("\r\n", "\n")
    if len(text) > most_characters:
        text = "…" + text[-most_characters:] if keep_end else text[:most_characters] + "…"
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "\N{REPLACEMENT CHARACTER}", text)


def first_few(names: Iterable[str], most: int = 5) -> str:
    """For a message: the names with commas between them, and an ellipsis in place of the rest."""
    listed = list(names)
    return ", ".join(listed[:most] + ["…"] * (len(listed) > most))


def display_name(file_name: str) -> str:
    """An uploaded file's own name, short and printable, with its ending kept."""
    base = re.split(r"[/\\]", file_name)[-1]
    return "".join(c if c.isprintable() else " " for c in base).strip()[-120:] or "file"


def marked_encoding(start: bytes) -> str | None:
    """The encoding that a file's first bytes give away, if any."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # UTF-16 without a mark: every other byte is 0 for ASCII, 1 for Latin letters and 4 for Cyrillic ones.
    even, odd = start[0:512:2], start[1:512:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if (
            sum(map(high.count, (0, 1, 4))) > len(high) * 0.8
            and 0 in high
            and low.count(0) <= len(low) * 0.02
        ):
            return encoding
    return None
