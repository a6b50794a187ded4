"""Tells a test's text from binary data, and rewrites text as UTF-8 with LF. Files are streamed."""

import codecs
import contextlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from judge.errors import InputError
from judge.text import CODE_PAGES, Evidence, copy_normalized, marked_encoding

_CHUNK = 1 << 18
_SAMPLE_BYTES = 16 << 10
_ASCII = bytes(range(0x80))
_NOT_CONTROL = b"\t\n\v\f\r" + bytes(range(0x20, 0x100))
_DOS_END_OF_FILE = b"\x1a"
_PUNCTUATION = "\xa0\xab\xbb\xb0\xb1\xa7\xb7\xd7\xf7\u2013\u2014\u2018\u2019„“”…•€№©"
_WORDLIKE = {
    page: bytes(
        byte
        for byte in range(0x80, 0x100)
        if (letter := bytes([byte]).decode(page, "replace")).isalpha() or letter in _PUNCTUATION
    )
    for page in CODE_PAGES
}
_SERBIAN = {
    page: frozenset((letters + letters.upper()).encode(page))
    for page, letters in zip(CODE_PAGES, ("čćđšž", "абвгдђежзијклљмнњопрстћуфхцчџш"), strict=True)
}
_MOST_ODD_SHARE = 0.1


@dataclass(frozen=True)
class Survey:
    """`code_pages` are those in which a file that is not UTF-8 reads as text. With none, it is `binary`.

    `high` holds its bytes above ASCII, and `sample` is a stretch that starts near the first of them.
    """

    binary: bool = False
    controls: bool = False
    code_pages: tuple[str, ...] = ()
    high: frozenset[int] = frozenset()
    sample: bytes = b""
    tidy: bool = True
    ends_line: bool = True

    @property
    def evidence(self) -> Evidence:
        return Evidence.of(self.sample)

    def code_page(self, evidence: Evidence) -> str:
        return evidence.code_page if evidence.code_page in self.code_pages else self.code_pages[0]

    def word(self, code_page: str) -> str:
        """The first one that shows the code page."""
        found = re.search(rb"[!-~]{0,15}[\x80-\xff][!-~\x80-\xff]{0,15}", self.sample)
        return found[0].decode(code_page, "replace") if found else ""


def examine(path: Path, name: str, *, lenient: bool = False) -> Survey:
    """Text in UTF-16 or UTF-32 is rewritten first. If it is broken it is refused, unless `lenient`."""
    with open(path, "rb") as file:
        start = file.read(512)
    encoding = marked_encoding(start) or "utf-8"
    if encoding.startswith("utf-8"):
        return _survey(path)
    # Small 16-bit numbers can pass for UTF-16, and any two bytes for its mark.
    text = start.decode(encoding, "ignore").rstrip("\x1a")
    familiar = bool(re.fullmatch(r"[\t\n\r -~\xa0-\u04ff\u2010-\u20ac]+", text))
    marked = not encoding.endswith(("le", "be"))
    if not (marked or (familiar and (text.isascii() or re.search(r"[\n\r ]", text)))):
        return _survey(path)
    narrow = path.with_name(path.name + ".narrow")
    try:
        with open(path, "rb") as original, open(narrow, "wb") as copy:
            copy_normalized(original, copy, name, lenient=lenient and familiar, end_line=False)
        if not (survey := _survey(narrow)).binary:
            narrow.replace(path)
            return survey
    except InputError:
        if familiar and marked:
            raise
    finally:
        narrow.unlink(missing_ok=True)
    return Survey(binary=True, controls=True)


def normalize(path: Path, survey: Survey, *, end_line: bool = True) -> None:
    """Without `end_line`, a missing last newline is not added."""
    if not survey.binary and not (survey.tidy and (survey.ends_line or not end_line)):
        with _rewriting(path) as (original, copy):
            copy_normalized(original, copy, path.name, end_line=end_line)


def recode(path: Path, code_page: str) -> None:
    with _rewriting(path) as (original, copy):
        while chunk := original.read(_CHUNK):
            copy.write(chunk.decode(code_page, "replace").encode())


def is_about_bytes(test: Sequence[Survey]) -> bool:
    """One half of the test is binary, or the answer rearranges the bytes of an input in UTF-8."""
    rearranged = len(test) == 2 and not test[0].code_pages and test[1].high <= test[0].high
    return rearranged or any(survey.binary for survey in test)


def code_page_of(*test: Path) -> str | None:
    """For the input and the answer of a stored test. None if they are UTF-8 or binary."""
    surveys = [_survey(path) for path in test]
    coded = [] if is_about_bytes(surveys) else [survey for survey in surveys if survey.code_pages]
    return coded[0].code_page(sum((survey.evidence for survey in coded), Evidence())) if coded else None


@contextlib.contextmanager
def _rewriting(path: Path) -> Iterator[tuple[IO[bytes], IO[bytes]]]:
    rewritten = path.with_name(path.name + ".rewritten")
    with open(path, "rb") as original, open(rewritten, "wb") as copy:
        yield original, copy
    rewritten.replace(path)


def _survey(path: Path) -> Survey:
    decoder = codecs.getincrementaldecoder("utf-8")("ignore")
    high_bytes, odd = set[int](), dict.fromkeys(CODE_PAGES, 0)
    controls = high_count = in_utf8 = 0
    sample = end = b""
    with open(path, "rb") as file:
        tidy = file.read(3) != codecs.BOM_UTF8
        if tidy:
            file.seek(0)
        while chunk := file.read(_CHUNK):
            controls += len(chunk.translate(None, _NOT_CONTROL))
            tidy, end = tidy and b"\r" not in chunk, (end + chunk[-256:])[-256:]
            if chunk.isascii():
                continue
            high = chunk.translate(None, _ASCII)
            high_count += len(high)
            high_bytes.update(high.translate(None, bytes(high_bytes)))
            in_utf8 += len(decoder.decode(chunk).encode().translate(None, _ASCII))
            odd = {page: count + len(high.translate(None, _WORDLIKE[page])) for page, count in odd.items()}
            first = max(0, chunk.index(high[0]) - 15)
            sample = sample or chunk[first : first + _SAMPLE_BYTES]
    last = end.rstrip(_DOS_END_OF_FILE)
    has_controls = controls > len(end) - len(last)
    # A code page's letters seldom pair up as UTF-8's do, though half of those in БРОЈ or ВЕЋЕ do.
    possible = [
        page
        for page in (CODE_PAGES if in_utf8 < high_count and not has_controls else ())
        if 2 * in_utf8 < high_count or high_bytes <= _SERBIAN[page]
    ]
    pages = tuple(page for page in possible if odd[page] <= _MOST_ODD_SHARE * high_count)
    return Survey(
        binary=has_controls or (in_utf8 < high_count and not pages),
        controls=has_controls,
        code_pages=pages,
        high=frozenset(high_bytes),
        sample=sample,
        tidy=tidy and last == end,
        ends_line=not last or last.endswith((b"\n", b"\r")),
    )
