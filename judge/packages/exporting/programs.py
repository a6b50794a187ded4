"""A source as a program of the package: one file, or a folder."""

import posixpath
from collections.abc import Mapping
from importlib import resources
from typing import NamedTuple

from judge.languages import Source, all_languages
from judge.packages.exporting.package import Package


class Spelling(NamedTuple):
    code: str
    ending: str


LANGUAGES = {
    name: Spelling("python3" if language.lexer == "python" else name, posixpath.splitext(language.source)[1])
    for name, language in all_languages().items()
}


def adapter(name: str) -> str:
    return resources.files(__package__).joinpath(f"adapters/{name}").read_text("utf-8")


def ending_of(source: Source) -> str:
    return LANGUAGES[source.language.id].ending if source.language.offered else ""


def stem_of(source: Source) -> str:
    return posixpath.splitext(posixpath.basename(source.name.removesuffix(".txt")))[0]


def add_program(package: Package, folder: str, source: Source, prefix: str = "") -> None:
    stem, ending = stem_of(source), ending_of(source)
    if not source.language.offered:
        # Its own scripts build and start it.
        add_folder(package, folder, prefix + stem, source.library)
        return
    # Java's file must be named after its class, so the folder takes whatever changes the name.
    if not source.library and ending != ".java":
        package.files[package.reserve(folder, prefix + stem + ending)] = source.text
        return
    main = stem if ending == ".java" or f"main{ending}" in source.library else "main"
    add_folder(package, folder, prefix + stem, {**source.library, main + ending: source.text})


def add_folder(package: Package, folder: str, name: str, files: Mapping[str, str]) -> None:
    path = package.reserve(folder, name)
    package.files.update({f"{path}/{name}": text for name, text in files.items()})
