"""Titles and statements, with the pictures and files that they show. Tutorials are never read."""

import dataclasses
import filecmp
import itertools
import posixpath
import re
from collections.abc import Sequence
from pathlib import Path

from checkers.messages import say
from judge.packages.latex import convert
from judge.packages.members import Member
from judge.packages.polygon.package import Package
from judge.problem import Problem, Test

_LANGUAGES = """
    arabic:ar armenian:hy azerbaijani:az belarusian:be bengali:bn bosnian:bs bulgarian:bg chinese:zh
    croatian:hr czech:cs danish:da dutch:nl english:en estonian:et finnish:fi french:fr georgian:ka
    german:de greek:el hebrew:he hindi:hi hungarian:hu indonesian:id italian:it japanese:ja kazakh:kk
    korean:ko kyrgyz:ky latvian:lv lithuanian:lt macedonian:mk mongolian:mn norwegian:no persian:fa
    polish:pl portuguese:pt romanian:ro russian:ru serbian:sr slovak:sk slovenian:sl spanish:es swedish:sv
    tajik:tg thai:th turkish:tr ukrainian:uk uzbek:uz vietnamese:vi
"""
_CODES = dict(pair.split(":") for pair in _LANGUAGES.split())
_SECTIONS = ("input", "output", "interaction", "scoring", "example", "notes")
_HEADINGS = {
    "en": ("Input", "Output", "Interaction", "Scoring", "Example", "Notes"),
    "ru": (
        "Входные данные",
        "Выходные данные",
        "Протокол взаимодействия",
        "Система оценки",
        "Пример",
        "Примечание",
    ),
    "sr": ("Улаз", "Излаз", "Интеракција", "Бодовање", "Пример", "Напомене"),
    "zh": ("输入格式", "输出格式", "交互", "评分", "样例", "说明"),
}
_SHOWN = (".png", ".jpg", ".jpeg", ".gif", ".svg", ".webp", ".pdf")
_LARGEST_EXAMPLE = 1 << 20


def with_statements(package: Package, problem: Problem, samples: Sequence[Test]) -> tuple[Problem, bool]:
    """Also says whether the samples' own files may be shown. If not, the statements hold the examples."""
    names = {each.required("language"): each.get("value") for each in package.root.all("names/name")}
    listed = package.root.all("statements/statement")
    languages = list(dict.fromkeys([*names, *(each.required("language") for each in listed)]))
    examples = {language: _examples(package, language) for language in languages}
    shown = not problem.interactor and all(
        _same(package, each, samples) for each in examples.values() if each
    )
    if samples and not shown:
        package.notes.append(say("The samples' files stay secret. The statement shows its own examples."))

    files = _PublicFiles(package)
    attachments = [
        files.add(package.member(each.required("path")))
        for each in package.root.all("files/attachments/file")
    ]
    titles, statements = {}, {}
    for language in languages:
        code = _CODES.get(language.lower(), language.lower())
        if names.get(language):
            titles[code] = " ".join(names[language].split())
        text = _from_sections(package, files, language, code, [] if shown else examples[language])
        pdfs = (
            package.find(each.get("path"))
            for each in listed
            if each.get("language") == language and each.get("type") == "application/pdf"
        )
        if not text and (pdf := next(filter(None, pdfs), None)):
            text = _link(files.add(pdf, f"problem.{code}.pdf"))
        if text:
            statements[code] = "\n".join([text, *map(_link, attachments)])
    if not statements:
        package.notes.append(say("The package has neither statement-sections nor a statement in PDF."))
    title = titles or {"en": package.root.get("short-name", problem.slug)}
    return dataclasses.replace(problem, title=title, statements=statements, pictures=files.paths), shown


def _link(name: str) -> str:
    text = name.replace("_", r"\_")
    return f"[{text}]({name})\n"


def _examples(package: Package, language: str) -> list[tuple[str, str]]:
    """The names of each example's input and output."""
    names = (f"statement-sections/{language}/example.{number:02}" for number in itertools.count(1))
    return [(name, f"{name}.a") for name in itertools.takewhile(package.find, names)]


def _same(package: Package, examples: Sequence[tuple[str, str]], samples: Sequence[Test]) -> bool:
    """An author may show other text than a sample's files, which can then hold what only the jury may see."""

    def same(name: str, path: Path) -> bool:
        if (member := package.find(name)) is None or member.size > _LARGEST_EXAMPLE:
            return True
        member.copy_text(copy := package.folder / "example")
        with open(path, "rb") as file:
            return copy.read_bytes().split() == file.read(4 * _LARGEST_EXAMPLE).split()

    return len(examples) == len(samples) and all(
        same(given, test.input) and same(answer, test.answer)
        for (given, answer), test in zip(examples, samples, strict=True)
    )


def _from_sections(
    package: Package, files: "_PublicFiles", language: str, code: str, examples: Sequence[tuple[str, str]]
) -> str:
    def find(name: str, endings: Sequence[str]) -> Member | None:
        folders = (f"statement-sections/{language}", f"statements/{language}")
        found = (package.find(f"{folder}/{name}{end}") for folder in folders for end in ("", *endings))
        return next(filter(None, found), None)

    def include(name: str) -> str | None:
        member = find(name, [".tex"])
        return package.text(member.name) if member else None

    def picture(name: str) -> str | None:
        member = find(name, _SHOWN)
        if member and member.name.lower().endswith(_SHOWN):
            return files.add(member)
        package.notes.append(say("The picture {name} is missing, or browsers cannot show it.", name=name))
        return None

    def section(name: str) -> str:
        path = f"statement-sections/{language}/{name}.tex"
        return package.text(path).strip() if package.find(path) else ""

    headings = dict(zip(_SECTIONS, _HEADINGS.get(code, _HEADINGS["en"]), strict=True))
    parts = [section("legend")]
    for name in _SECTIONS[:4]:
        parts += [rf"\section*{{{headings[name]}}}", text] if (text := section(name)) else []
    if not any(parts):
        return ""
    parts.append(r"\Examples")
    for number, pair in enumerate(examples, 1):
        parts.append(rf"\section*{{{headings['example']} {number}}}")
        for name, side in zip(pair, ("input", "output"), strict=True):
            parts += [rf"\textbf{{{headings[side]}}}", rf"\verbatiminput{{{posixpath.basename(name)}}}"]
    parts += [rf"\section*{{{headings['notes']}}}", text] if (text := section("notes")) else []
    return convert("\n\n".join(parts), picture, include).markdown


class _PublicFiles:
    def __init__(self, package: Package) -> None:
        self.paths: dict[str, Path] = {}
        self._folder = package.folder
        self._names: dict[str, str] = {}

    def add(self, member: Member, wanted: str = "") -> str:
        """The name that it is served under. Languages may have different pictures of the same name."""
        if member.identity in self._names:
            return self._names[member.identity]
        copy = self._folder / f"public-{len(self._names)}"
        member.copy_bytes(copy)
        name = re.sub(r"[^\w.-]|^\W", "_", wanted or posixpath.basename(member.name))
        stem, ending = posixpath.splitext(name)
        numbered = (f"{stem}-{number}{ending}" for number in itertools.count(2))
        while not filecmp.cmp(self.paths.setdefault(name, copy), copy, shallow=False):
            name = next(numbered)
        self._names[member.identity] = name
        return name
