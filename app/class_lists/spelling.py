"""Compares what people write in either script, with or without diacritics."""

import re
import unicodedata

from app.ground.locales import to_latin

# Letters that Unicode does not take apart, and Cyrillic ones that Serbian lacks.
_PLAIN = str.maketrans(
    {"đ": "dj", "ð": "dj", "ł": "l", "ø": "o", "æ": "ae", "ı": "i", "ѕ": "dz", "і": "i", "є": "je"}
    | {"ы": "y", "э": "e", "ю": "ju", "я": "ja", "щ": "sc", "ь": "", "ъ": "", "'": "", "’": ""}
)
_LONGEST_STEM = 34


def tidy(text: str) -> str:
    """Without the unseen characters that come with pasted text."""
    return "".join(c for c in unicodedata.normalize("NFC", text) if unicodedata.category(c) != "Cf").strip()


def words(text: str) -> list[str]:
    # Twice without marks: й must lose its own to be known as и, and ш gets one as š.
    return re.findall(r"[^\W_]+", _unmarked(to_latin(_unmarked(text.casefold()))).translate(_PLAIN))


def _unmarked(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


def key(text: str) -> str:
    """The same for VII-2 and vii 2, and for Đ typed as Dj or D."""
    return " ".join(re.findall(r"\d+|[^\d ]+", " ".join(words(text)))).replace("dj", "d")


def name_key(name: str) -> str:
    """Lists differ in whether the surname comes first."""
    return " ".join(sorted(key(name).split()))


def username_from(name: str) -> str:
    """Leaves room for a namesake's number."""
    plain = (word.encode("ascii", "ignore").decode() for word in words(name))
    return ".".join(filter(None, plain))[:_LONGEST_STEM].rstrip(".") or "user"
