"""The short names by which problems and contests are known in addresses."""

import re
import unicodedata

from app.ground.locales import to_latin
from app.ground.refusals import RefusalError
from checkers.messages import say

_LONGEST = 36
_SLUG = re.compile(rf"[a-z0-9][a-z0-9_-]{{0,{_LONGEST - 1}}}")


def checked(slug: str) -> str:
    if _SLUG.fullmatch(slug := slug.strip().lower()):
        return slug
    raise RefusalError(
        say("A short name has up to {most} English letters, digits and dashes.", most=_LONGEST)
    )


def as_key(typed: str) -> str:
    """For looking one up. Whatever is too long to be one is cut, so that remembering it costs little."""
    return typed.strip().lower()[: 2 * _LONGEST]


def from_title(title: str) -> str:
    latin = unicodedata.normalize("NFKD", to_latin(title).lower().replace("đ", "dj"))
    words = re.findall(r"[a-z0-9]+", latin.encode("ascii", "ignore").decode())
    return "-".join(words)[:_LONGEST].rstrip("-")
