"""Statements as Markdown, with the public files that they use."""

import functools
import posixpath
import re

from checkers.messages import say
from judge.errors import InputError
from judge.packages import latex
from judge.packages.kattis.metadata import Metadata
from judge.packages.kattis.package import Package
from judge.packages.members import Member
from judge.packages.public_files import PICTURE_ENDINGS
from judge.packages.public_files import PublicFiles as PublicFiles
from judge.packages.statement_languages import by_plain_language

_FILE = re.compile(r"problem(?:\.([a-z]{2,3}(?:-[A-Za-z]{2,4})?))?\.(md|tex|pdf)")
_BY_PREFERENCE = ("md", "tex", "pdf")
_LARGEST_STATEMENT = 512 << 10
_MOST_STATEMENTS = 100
_SAMPLES_MARK = "\n\n---\n\n"
_DASHES = re.compile(r"^---$", re.M)
_SAMPLES_COMMAND = re.compile(r"\{\{(?:nextsample|remainingsamples)\}\}")
_LATEX_CONSTANT = re.compile(r"\\constant\{([\w.]{1,200})\}")
_PLAIN_NAME = re.compile(r"^%% *plainproblemname:(.*)", re.M)


def read_statements(
    package: Package, metadata: Metadata, public: PublicFiles, samples: str
) -> tuple[dict[str, str], dict[str, str]]:
    """The titles and the statements. `samples` is Markdown for those that the page cannot show itself.

    Statements in PDF are put in `public`.
    """
    files = package.under("statement") or package.under("problem_statement")
    # DOMjudge keeps the typeset statement beside the settings.
    if "problem.pdf" in package.files and not any(_FILE.fullmatch(name) for name in files):
        files = {"problem.pdf": package.files["problem.pdf"]}
    found = [(match[1] or "en", match[2], name) for name in files if (match := _FILE.fullmatch(name))]
    if len(found) > _MOST_STATEMENTS:
        raise InputError(say("{name} has more than {most} files.", name="statement", most=_MOST_STATEMENTS))
    found.sort(key=lambda each: _BY_PREFERENCE.index(each[1]))
    if not found:
        package.note(say("The package has no statement."))

    # A language may have only one statement, so the typeset form of that comes as an attachment.
    attached = package.under("attachments")
    typeset = {
        language: attached.pop(name)
        for language, _, _ in found
        if (name := f"problem.{language}.pdf") in attached
    }
    pdfs = typeset | {language: files[name] for language, kind, name in found if kind == "pdf"}
    for language, member in by_plain_language(pdfs).items():
        public.add_pdf_statement(language, member)

    titles, statements = dict(metadata.names), dict[str, str]()
    for language, kind, name in found:
        if language in statements or (kind == "pdf" and not samples):
            continue
        reader = _Reader(package, files, public)
        if kind == "pdf":
            text = ""
        elif kind == "md":
            text = reader.markdown(files[name])
        else:
            title, text = reader.latex(files[name])
            # In a legacy package, the one name may be in any language.
            if title and not (titles.get(language) and (language == "en" or not metadata.legacy)):
                titles[language] = title
        for path, member in attached.items():
            if f"]({path})" in text:
                text = text.replace(f"]({path})", f"]({public.add(member)})")
        statements[language] = _assembled(text, samples)
    if not found and samples:
        statements["en"] = _assembled("", samples)
    titles = {language: " ".join(title.split())[:200] for language, title in titles.items() if title.strip()}
    return by_plain_language(titles), by_plain_language(statements)


def _assembled(text: str, samples: str) -> str:
    before, after = (part.strip("\n") for part in (*_DASHES.split(text, maxsplit=1), "")[:2])
    before = "\n\n".join(filter(None, (before, samples)))
    return (before + _SAMPLES_MARK + after if after else before) + "\n"


class _Reader:
    def __init__(self, package: Package, files: dict[str, Member], public: PublicFiles) -> None:
        self._package, self._files, self._public = package, files, public

    def markdown(self, member: Member) -> str:
        files = {each.name: each for each in self._files.values()}
        text = self._public.mended(self._package.text(member, _LARGEST_STATEMENT), member.name, files)
        # Our Markdown has no footnotes, so their marks stay as plain text.
        text = re.sub(r"\[\^(\w{1,20})\](?![(+*?{])(:?)", r"\\[\1\\]", text)
        # The author's own rule must not be taken for the samples' mark.
        before, *after = _SAMPLES_COMMAND.split(_DASHES.sub(" ---", text))
        return before + _SAMPLES_MARK + "".join(after) if after else before

    def latex(self, member: Member) -> tuple[str | None, str]:
        text = self._latex_text(member)
        statement = latex.convert(text, functools.partial(self._picture, member.name), self._included)
        for note in statement.notes(member.name):
            self._package.note(note)
        plain = _PLAIN_NAME.search(text)
        return plain[1] if plain else statement.title, statement.markdown

    def _latex_text(self, member: Member) -> str:
        return self._package.filled(self._package.text(member, _LARGEST_STATEMENT), _LATEX_CONSTANT)

    def _included(self, name: str) -> str | None:
        member = self._files.get(posixpath.normpath(name)) or self._find(name, (".tex",))
        return self._latex_text(member) if member else None

    def _picture(self, statement: str, name: str) -> str | None:
        if member := self._find(name.removesuffix(".pdf"), PICTURE_ENDINGS):
            return self._public.add_picture(member)
        self._package.note(
            say("{name} uses {picture}, which is missing.", name=statement, picture=name[:100])
        )
        return None

    def _find(self, name: str, endings: tuple[str, ...]) -> Member | None:
        path = posixpath.normpath(name)
        names = [path] if path.lower().endswith(endings) else [path + ending for ending in endings]
        return next((self._files[each] for each in names if each in self._files), None)
