import functools
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from checkers.messages import say
from judge.errors import InputError


@dataclass(frozen=True)
class Language:
    """docs/languages.md explains the fields and the placeholders in commands."""

    id: str
    name: str
    extensions: Sequence[str]
    lexer: str
    tool: Sequence[str]
    version: Sequence[str]
    source: str
    compile: Sequence[str]
    artifacts: Sequence[str]
    run: Sequence[str]
    self_test: str
    packages: Mapping[str, str]
    aliases: Sequence[str] = ()
    readable: Sequence[str] = ()
    files: Mapping[str, str] = field(default_factory=dict)
    environment: Mapping[str, str] = field(default_factory=dict)
    crashes: Mapping[str, str] = field(default_factory=dict)
    time_factor: float = 1


@functools.cache
def all_languages() -> Mapping[str, Language]:
    paths = sorted(Path(__file__).with_name("definitions").glob("*.toml"))
    return {path.stem: Language(path.stem, **tomllib.loads(path.read_text("utf-8"))) for path in paths}


def find_language(name: str) -> Language:
    for language in all_languages().values():
        if name.strip().lower() in (language.id, *language.aliases):
            return language
    known = ", ".join(all_languages())
    raise InputError(say("There is no language “{name}”. Choose one of: {known}.", name=name, known=known))


def language_of(file_name: str) -> Language:
    # Notepad likes to add .txt.
    name = file_name.strip().lower().removesuffix(".txt")
    for language in all_languages().values():
        if name.endswith(tuple(language.extensions)):
            return language
    endings = ", ".join(
        language.extensions[0] for language in all_languages().values() if language.extensions
    )
    raise InputError(
        say(
            "“{name}” does not tell the language. Choose one, or end the file's name with: {endings}.",
            name=file_name,
            endings=endings,
        )
    )
