from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

from checkers.messages import say
from judge.errors import InputError
from judge.languages.language import Language, find_language, language_of
from judge.text import decode_source

MOST_SOURCE_BYTES = 256 << 10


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
