"""The languages of the interface. Serbian is written in Cyrillic, and Latin is derived from it."""

import functools
import gettext
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from babel.messages import mofile, pofile

from checkers.messages import Message, say

CATALOGS = Path(__file__).parent.with_name("translations")
# Each language writes a date in its own way. The pages' script follows the same pattern.
DATE = say("{year}-{month:02}-{day:02}")
# The names that the bundled problems and a new problem give their groups.
_GROUPS = {name.template: name for name in (say("small"), say("medium"), say("large"), say("main"))}

_LATIN = dict(
    zip(
        "абвгдђежзијклљмнњопрстћуфхцчџш",
        [*"abvgdđežzijkl", "lj", *"mn", "nj", *"oprstćufhcč", "dž", "š"],
        strict=True,
    )
)
_TO_LATIN = str.maketrans(_LATIN | {letter.upper(): latin.capitalize() for letter, latin in _LATIN.items()})


def to_latin(text: str) -> str:
    # Љ is Lj in a name, but LJ among capitals.
    capitals = re.sub(r"\b[Ѐ-Я]{2,}\b", lambda word: word[0].translate(_TO_LATIN).upper(), text)
    return capitals.translate(_TO_LATIN)


def joined(sentences: Sequence[Message]) -> Message:
    values = {f"sentence{number}": each for number, each in enumerate(sentences)}
    return Message(" ".join(f"{{{name}}}" for name in values), values)


def date_and_time(moment: datetime, *, seconds: bool = True) -> Message:
    """On the moment's own clock."""
    day = Message(DATE.template, {"year": moment.year, "month": moment.month, "day": moment.day})
    return Message(
        "{day} {clock}", {"day": day, "clock": f"{moment:%H:%M:%S}" if seconds else f"{moment:%H:%M}"}
    )


@dataclass(frozen=True)
class Locale:
    tag: str
    name: str
    language: str
    latin: bool = False

    def gettext(self, text: str) -> str:
        return self._in_script(_catalog(self.language).gettext(text))

    def say(self, message: Message) -> str:
        return message.render(self.gettext)

    def group_name(self, name: str) -> str:
        return self.say(_GROUPS[name]) if name in _GROUPS else name

    def time(self, moment: datetime) -> str:
        return self.say(date_and_time(moment))

    @property
    def date_pattern(self) -> str:
        return self.gettext(DATE.template)

    def choose(self, texts: Mapping[str, str]) -> str:
        """Of a text in several languages: this one, else English, else any."""
        if self.language in texts:
            return self._in_script(texts[self.language])
        return texts.get("en") or next(iter(texts.values()), "")

    def _in_script(self, text: str) -> str:
        return _cached_latin(text) if self.latin else text


ENGLISH = Locale("en", "English", "en")
LOCALES = {
    locale.tag: locale
    for locale in (ENGLISH, Locale("sr-Cyrl", "Српски", "sr"), Locale("sr-Latn", "Srpski", "sr", latin=True))
}

_cached_latin = functools.lru_cache(maxsize=4096)(to_latin)


def negotiate(accept_language: str) -> Locale:
    """Browsers list their languages best first."""
    for tag in (part.split(";")[0].strip().lower() for part in accept_language.split(",")):
        if tag.split("-")[0] == "sr":
            return LOCALES["sr-Latn" if "latn" in tag else "sr-Cyrl"]
        if tag.split("-")[0] == "en":
            break
    return ENGLISH


@functools.cache
def _catalog(language: str) -> gettext.NullTranslations:
    path = CATALOGS / f"{language}.po"
    if not path.exists():
        return gettext.NullTranslations()
    compiled = io.BytesIO()
    with open(path, "rb") as source:
        mofile.write_mo(compiled, pofile.read_po(source), use_fuzzy=False)
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)
