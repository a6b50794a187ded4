import base64
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

from checkers.messages import say
from judge.errors import InputError
from judge.languages.language import Language, find_language, language_of
from judge.text import decode_source

MOST_SOURCE_BYTES = 256 << 10

# No text has a NUL.
_BINARY = "\0base64:"
# Nothing that a compiler could take for an option, a file of options or a list.
_PLAIN_PART = r"\w[\w .+()-]{0,119}"
_PLAIN_PATH = re.compile(rf"({_PLAIN_PART}/){{0,11}}{_PLAIN_PART}")


def carried(content: bytes) -> str:
    """Any file as a text that survives JSON, for a `library` or for a problem's included files."""
    try:
        if b"\0" not in content:
            return content.decode()
    except UnicodeDecodeError:
        pass
    return _BINARY + base64.b64encode(content).decode()


def content_of(text: str) -> bytes:
    """Undoes `carried`."""
    return base64.b64decode(text.removeprefix(_BINARY)) if is_binary(text) else text.encode()


def is_binary(text: str) -> bool:
    return text.startswith(_BINARY)


def is_plain_path(name: str) -> bool:
    return bool(_PLAIN_PATH.fullmatch(name))


@dataclass(frozen=True)
class Recipe:
    """What a problem changes in how a source is built. judge.building writes it, and it is never stored.

    The text is compiled under the name `main`. `linked` says which files of the library are given to the
    compiler, where that is not every source. The program finds `beside` in its working folder.
    No advice may quote the files in `secret`.
    """

    main: str = ""
    flags: tuple[str, ...] = ()
    linked: tuple[str, ...] | None = None
    secret: tuple[str, ...] = ()
    seconds: float | None = None
    beside: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Source:
    """A program's text. `library` holds more files that are put beside it.

    A program that `forks` may start processes.
    """

    name: str
    language: Language
    text: str
    library: Mapping[str, str] = field(default_factory=dict)
    forks: bool = False
    recipe: Recipe = field(default_factory=Recipe)

    @property
    def main(self) -> str:
        """The name under which the text is compiled."""
        return self.recipe.main or self.language.source

    def files(self) -> dict[str, str]:
        return {**self.library, self.main: self.text}

    def identity(self) -> str:
        """Sources with the same identity give the same program, on the same toolchain."""
        return repr((self.language.id, self.text, sorted(self.library.items()), self.recipe))

    @classmethod
    def from_bytes(cls, name: str, content: bytes, language: str | None = None) -> Self:
        if len(content) > MOST_SOURCE_BYTES:
            raise InputError(
                say("{name} is larger than {most} KiB.", name=name, most=MOST_SOURCE_BYTES >> 10)
            )
        text = decode_source(content, name)
        if not text.strip():
            raise InputError(say("{name} is empty.", name=name))
        return cls(name, find_language(language) if language else language_of(name), text)
