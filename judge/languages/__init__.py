"""Languages are data: each is one file in definitions/."""

from judge.languages.language import Language, all_languages, find_language, language_of
from judge.languages.source import MOST_SOURCE_BYTES, Source

__all__ = ["MOST_SOURCE_BYTES", "Language", "Source", "all_languages", "find_language", "language_of"]
