"""Which language a statement is in, as far as its name tells."""

import posixpath
import re
from collections.abc import Mapping
from typing import TypeVar

_Statement = TypeVar("_Statement")

_NAMES = """
    arabic:ar armenian:hy azerbaijani:az belarusian:be bengali:bn bosnian:bs bulgarian:bg chinese:zh
    croatian:hr czech:cs danish:da dutch:nl english:en estonian:et finnish:fi french:fr georgian:ka
    german:de greek:el hebrew:he hindi:hi hungarian:hu indonesian:id italian:it japanese:ja kazakh:kk
    korean:ko kyrgyz:ky latvian:lv lithuanian:lt macedonian:mk mongolian:mn norwegian:no persian:fa
    polish:pl portuguese:pt romanian:ro russian:ru serbian:sr slovak:sk slovenian:sl spanish:es swedish:sv
    tajik:tg thai:th turkish:tr ukrainian:uk uzbek:uz vietnamese:vi
    eng:en engleski:en енглески:en srp:sr srb:sr srpski:sr српски:sr hrv:hr hrvatski:hr rus:ru ita:it
    italiano:it testo:it deutsch:de
"""
CODES = dict(pair.split(":") for pair in _NAMES.split())
_LOCALE = re.compile(r"(?:^|[\W_])([a-z]{2,3})(?:[_-][A-Z][a-z]{3})?[_-]([A-Z]{2})$")
_SCRIPTS = {"cyrl", "cyr", "cir", "latn", "lat", "hans", "hant"}


def language_of(path: str) -> str | None:
    """As in problem.sr.md, statement-english.pdf or en/task.pdf. es_MX.pdf gives es-MX."""
    folder, name = posixpath.split(path)
    for part in (posixpath.splitext(name)[0], posixpath.basename(folder)):
        if (locale := _LOCALE.search(part)) and (locale.start(1) == 0 or locale[1] in CODES.values()):
            return f"{locale[1]}-{locale[2]}"
        words = [word for word in re.findall(r"[^\W_]+", part.lower()) if word not in _SCRIPTS]
        if words and (code := CODES.get(words[-1], words[-1])) in CODES.values():
            return code
    return None


def by_plain_language(statements: Mapping[str, _Statement]) -> dict[str, _Statement]:
    """Readers ask for sr, never for sr-RS."""
    named: dict[str, _Statement] = {}
    for language in sorted(statements):
        plain = language.partition("-")[0]
        named[language if plain in named else plain] = statements[language]
    return named
