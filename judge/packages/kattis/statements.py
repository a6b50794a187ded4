"""Statements as Markdown, with the public files that they use."""

import functools
import posixpath
import re
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import unquote

from checkers.messages import say
from judge.errors import InputError
from judge.packages import latex
from judge.packages.kattis.metadata import Metadata
from judge.packages.kattis.package import Package
from judge.packages.members import Member

_FILE = re.compile(r"problem(?:\.([a-z]{2,3}(?:-[A-Za-z]{2,4})?))?\.(md|tex|pdf)")
_BY_PREFERENCE = ("md", "tex", "pdf")
_PICTURE_ENDINGS = (".png", ".jpg", ".jpeg", ".svg", ".gif", ".webp", ".pdf")
_LARGEST_STATEMENT = 512 << 10
_MOST_STATEMENTS = 100
_SAMPLES_MARK = "\n\n---\n\n"
_DASHES = re.compile(r"^---$", re.M)
_SAMPLES_COMMAND = re.compile(r"\{\{(?:nextsample|remainingsamples)\}\}")
_LATEX_CONSTANT = re.compile(r"\\constant\{([\w.]{1,200})\}")
_PLAIN_NAME = re.compile(r"^%% *plainproblemname:(.*)", re.M)
# A picture in place, and the definition of one that is used by reference.
_ADDRESS = re.compile(r"(\]\(\s{0,9}|^\[[^\[\]\n]{1,200}\]: {0,9})(<[^<>\n]{1,300}>|[^\s()]{1,300})", re.M)


class PublicFiles:
    """Only what is added here can be seen by contestants: a statement's folder often holds solutions too."""

    def __init__(self, folder: Path) -> None:
        self.paths: dict[str, Path] = {}
        self._folder = folder
        self._names: dict[str, str] = {}

    def add(self, member: Member) -> str:
        """The name under which it is served."""
        if member.identity not in self._names:
            name = re.sub(r"[^\w.-]|^\W", "_", posixpath.basename(member.name))[-100:].lstrip(".-")
            while name in self.paths:
                name = f"{len(self.paths)}-{name}"
            self._names[member.identity] = name
            self.paths[name] = self._folder / f"public-{len(self.paths)}"
            member.copy_bytes(self.paths[name])
        return self._names[member.identity]


def read_statements(
    package: Package, metadata: Metadata, public: PublicFiles, samples: str
) -> tuple[dict[str, str], dict[str, str]]:
    """The titles and the statements. `samples` is Markdown for those that the page cannot show itself."""
    files = package.under("statement") or package.under("problem_statement")
    if not files and "problem.pdf" in package.files:
        files = {"problem.pdf": package.files["problem.pdf"]}
    found = [(match[1] or "en", match[2], name) for name in files if (match := _FILE.fullmatch(name))]
    if len(found) > _MOST_STATEMENTS:
        raise InputError(say("{name} has more than {most} files.", name="statement", most=_MOST_STATEMENTS))
    found.sort(key=lambda each: _BY_PREFERENCE.index(each[1]))
    attachments = _links([public.add(member) for member in package.under("attachments").values()])
    if not found:
        package.note(say("The package has no statement."))

    titles, statements = dict(metadata.names), dict[str, str]()
    for language, kind, name in found:
        if language in statements:
            continue
        reader = _Reader(package, files, public)
        if kind == "pdf":
            text = _links([public.add(files[name])])
        elif kind == "md":
            text = reader.markdown(files[name])
        else:
            title, text = reader.latex(files[name])
            # In a legacy package, the one name may be in any language.
            if title and not (titles.get(language) and (language == "en" or not metadata.legacy)):
                titles[language] = title
        statements[language] = _assembled(text, samples, attachments)
    if not found and (samples or attachments):
        statements["en"] = _assembled("", samples, attachments)
    titles = {language: " ".join(title.split())[:200] for language, title in titles.items() if title.strip()}
    return _by_plain_language(titles), _by_plain_language(statements)


def _by_plain_language(texts: dict[str, str]) -> dict[str, str]:
    """Readers ask for sr, never for sr-RS."""
    named: dict[str, str] = {}
    for language in sorted(texts):
        plain = language.partition("-")[0]
        named[language if plain in named else plain] = texts[language]
    return named


def _links(names: Sequence[str]) -> str:
    return " · ".join(f"[`{name}`]({name})" for name in dict.fromkeys(names))


def _assembled(text: str, samples: str, attachments: str) -> str:
    before, after = (*_DASHES.split(text, maxsplit=1), "")[:2]
    before, after = (
        "\n\n".join(filter(None, (first.strip("\n"), second)))
        for first, second in ((before, samples), (after, attachments))
    )
    return (before + _SAMPLES_MARK + after if after else before) + "\n"


class _Reader:
    def __init__(self, package: Package, files: dict[str, Member], public: PublicFiles) -> None:
        self._package, self._files, self._public = package, files, public

    def markdown(self, member: Member) -> str:
        def address(match: re.Match[str]) -> str:
            found = self._find(unquote(match[2].strip("<>")), _PICTURE_ENDINGS)
            return match[1] + self._public.add(found) if found else match[0]

        text = _ADDRESS.sub(address, self._package.text(member, _LARGEST_STATEMENT))
        # Our Markdown has no footnotes, so their marks stay as plain text.
        text = re.sub(r"\[\^(\w{1,20})\](?![(+*?{])(:?)", r"\\[\1\\]", text)
        # The author's own rule must not be taken for the samples' mark.
        before, *after = _SAMPLES_COMMAND.split(_DASHES.sub(" ---", text))
        return before + _SAMPLES_MARK + "".join(after) if after else before

    def latex(self, member: Member) -> tuple[str | None, str]:
        text = self._latex_text(member)
        statement = latex.convert(text, functools.partial(self._picture, member.name), self._included)
        plain = _PLAIN_NAME.search(text)
        return plain[1] if plain else statement.title, statement.markdown

    def _latex_text(self, member: Member) -> str:
        return self._package.filled(self._package.text(member, _LARGEST_STATEMENT), _LATEX_CONSTANT)

    def _included(self, name: str) -> str | None:
        member = self._files.get(posixpath.normpath(name)) or self._find(name, (".tex",))
        return self._latex_text(member) if member else None

    def _picture(self, statement: str, name: str) -> str | None:
        # A drawing often comes as an image too, and only that can be shown in place.
        if member := self._find(name.removesuffix(".pdf"), _PICTURE_ENDINGS):
            return self._public.add(member)
        self._package.note(
            say("{name} uses {picture}, which is missing.", name=statement, picture=name[:100])
        )
        return None

    def _find(self, name: str, endings: tuple[str, ...]) -> Member | None:
        path = posixpath.normpath(name)
        names = [path] if path.lower().endswith(endings) else [path + ending for ending in endings]
        return next((self._files[each] for each in names if each in self._files), None)
