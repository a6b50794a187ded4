"""Which languages a package takes, and the files that it puts beside their submissions."""

from checkers.messages import say
from judge.building.inclusion import driver_among
from judge.errors import InputError
from judge.languages import Language, all_languages
from judge.packages.kattis.metadata import Metadata
from judge.packages.kattis.package import Package
from judge.packages.kattis.programs import beside_source, language_coded

# The format's own tools run Python under PyPy, and juries choose their limits by that.
RUNTIMES = {"python": "pypy"}


def languages_and_includes(
    package: Package, metadata: Metadata
) -> tuple[tuple[str, ...] | None, dict[str, dict[str, str]]]:
    folders = {name.removeprefix("include/"): files for name, files in package.entries("include").items()}
    own = {language.id: files for code, files in folders.items() if (language := language_coded(code))}
    listed = {language.id for code in metadata.languages or () if (language := language_coded(code))}
    allowed, included = [], {}
    for language in all_languages().values():
        if language.id in RUNTIMES.values() or (metadata.languages and language.id not in listed):
            continue
        files = own.get(language.id, folders.get("default", {}))
        code = (*language.endings, *language.headers)
        texts = {name: (package.text if name.endswith(code) else package.file)(files[name]) for name in files}
        texts = beside_source(texts, language)
        if not _can_build(language, texts):
            package.note(
                say(
                    "{language} is not offered: its included files cannot be built in.",
                    language=language.name,
                )
            )
            continue
        for each in filter(None, (language.id, RUNTIMES.get(language.id))):
            allowed.append(each)
            if texts:
                included[each] = texts
    if not allowed:
        raise InputError(say("The package allows none of this judge's languages."))
    return None if len(allowed) == len(all_languages()) else tuple(allowed), included


def _can_build(language: Language, texts: dict[str, str]) -> bool:
    return language.links_sources or bool(language.driver) or not driver_among(texts, language)
