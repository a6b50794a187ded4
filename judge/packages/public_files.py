"""The pictures and other files of a problem's statements."""

import filecmp
import io
import itertools
import posixpath
import re
import time
import unicodedata
from collections.abc import Callable, Mapping
from pathlib import Path
from urllib.parse import unquote

from checkers.messages import Message, say
from judge.engine import Engine
from judge.errors import InputError
from judge.packages import figures
from judge.packages.members import Member, reading

# A drawing often comes both as an image and as a PDF, and then the image is taken.
PICTURE_ENDINGS = (".png", ".jpg", ".jpeg", ".svg", ".gif", ".webp", ".bmp", ".pdf")

_MOST_DRAWING_SECONDS = 120
_CODE_OR_REFERENCE = re.compile(
    r"""^[ ]{0,3}(?P<fence>`{3,9}|~{3,9})[^`\n]*\n(?s:.*?)(?:^[ ]{0,3}(?P=fence)|\Z) | `[^`\n]{1,300}`
    | (?: (?P<shown>!\[(?:[^\[\]]|\[[^\[\]]{0,99}\]){0,300}\]\(\s{0,9}) | \]\(\s{0,9} )
        (?P<inline><[^<>\n]{1,300}> | (?:[^()\n]|\([^()\n]{0,30}\)){1,300}?)
        (?P<size>[ ]=\d{0,4}%?x\d{0,4})? (?=(?:\s{1,9}"[^"\n]{0,300}")?\s{0,9}\))
    | ^\[[^\[\]\n]{1,200}\]:[ ]{0,9} (?P<defined><[^<>\n]{1,300}>|\S{1,300})
    | <img\s(?:[^<>]{0,300}?\s)?src\s?=\s? (?P<html>"[^"<>]{1,300}"|'[^'<>]{1,300}'|[^\s"'<>]{1,300})""",
    re.M | re.I | re.X,
)


class PublicFiles:
    """Only what is added here can be seen by contestants: a statement's folder often holds solutions too.

    A problem has one of these. `paths` are its `pictures`, and `pdf_statements` its statements in PDF.
    Without an `engine`, figures in PDF stay as they are.
    """

    def __init__(
        self, folder: Path, engine: Engine | None = None, note: Callable[[Message], None] = lambda _: None
    ) -> None:
        self.paths: dict[str, Path] = {}
        self.pdf_statements: dict[str, Path] = {}
        self._folder, self._engine, self._note = folder, engine, note
        self._names: dict[str, str] = {}
        self._figures: dict[str, str] = {}
        self._copies = itertools.count()
        self._drawing_seconds = 0.0

    def add(self, member: Member) -> str:
        """The name that it is served under. Languages may have different pictures of the same name."""
        if member.identity not in self._names:
            copy = self._copy(member)
            name = re.sub(r"[^\w.-]|^\W", "_", posixpath.basename(member.name))[-100:].lstrip(".-")
            stem, ending = posixpath.splitext(name)
            numbered = (f"{stem}-{number}{ending}" for number in itertools.count(2))
            while not filecmp.cmp(self.paths.setdefault(name, copy), copy, shallow=False):
                name = next(numbered)
            self._names[member.identity] = name
        return self._names[member.identity]

    def add_picture(self, member: Member) -> str:
        """As `add`, but a PDF becomes a PNG. One that cannot be drawn stays a PDF, with a note."""
        if not self._engine or not member.name.lower().endswith(".pdf"):
            return self.add(member)
        if member.identity not in self._figures:
            started = time.monotonic()
            try:
                picture = self._drawn(self._engine, member)
            except InputError as error:
                self._note(say("A figure is linked and not shown. {reason}", reason=error.reasons[0]))
                picture = member
            self._drawing_seconds += time.monotonic() - started
            self._figures[member.identity] = self.add(picture)
        return self._figures[member.identity]

    def add_pdf_statement(self, language: str, member: Member) -> None:
        """A file that is not a PDF is left out, with a note."""
        with reading(member.name), member.open() as file:
            start = file.read(figures.PDF_START)
        if figures.is_pdf(start):
            self.pdf_statements[language] = self._copy(member)
        else:
            self._note(say("{name} is not a PDF file.", name=member.name))

    def mended(self, markdown: str, name: str, members: Mapping[str, Member]) -> str:
        """Adds the pictures that the statement `name` refers to, and points its references at them.

        `name` and the keys of `members` are paths from one folder. Only pictures and PDFs are taken.
        """
        pictures = {
            _folded(path): each for path, each in members.items() if path.lower().endswith(PICTURE_ENDINGS)
        }
        by_name: dict[str, list[Member]] = {}
        for path, each in pictures.items():
            by_name.setdefault(posixpath.basename(path), []).append(each)

        def mend(found: re.Match[str]) -> str:
            part = next((part for part in ("inline", "defined", "html") if found[part]), None)
            if part is None:
                return found[0]
            address, shown = found[part].strip("<>\"' "), bool(found["shown"] or found["html"])
            wanted = re.sub(r"^file://|\?.*", "", unquote(re.sub(r"\\(?=[_()])", "", address)))
            path = _folded(posixpath.join(posixpath.dirname(name), wanted))
            # A picture is often referred to by where it once was: on the author's disk, or on another site.
            namesakes = by_name.get(posixpath.basename(path), []) if shown else []
            member = pictures.get(path) or (namesakes[0] if len(namesakes) == 1 else None)
            if member is None:
                if shown and not address.startswith("data:"):
                    self._note(
                        say("{name} uses {picture}, which is missing.", name=name, picture=address[:100])
                    )
                return found[0]
            served = self.add_picture(member) if shown else self.add(member)
            before = markdown[found.start() : found.start(part)]
            return before + (f'"{served}"' if part == "html" else served)

        return _CODE_OR_REFERENCE.sub(mend, markdown)

    def _copy(self, member: Member) -> Path:
        member.copy_bytes(copy := self._folder / f"public-{next(self._copies)}")
        return copy

    def _drawn(self, engine: Engine, member: Member) -> Member:
        if self._drawing_seconds > _MOST_DRAWING_SECONDS:
            raise InputError(say("The time for drawing figures ran out before {name}.", name=member.name))
        figure = figures.draw(engine, member.read(figures.LARGEST_PDF), member.name)
        if figure.pages > 1:
            self._note(say("Only the first page of {name} is shown.", name=member.name))
        name = posixpath.splitext(member.name)[0] + ".png"
        return Member(name, len(figure.png), lambda: io.BytesIO(figure.png), f"drawn {member.identity}")


def _folded(path: str) -> str:
    """A statement written on Windows may spell a path in either case, and with backslashes."""
    return posixpath.normpath(unicodedata.normalize("NFC", path).replace("\\", "/")).casefold()
