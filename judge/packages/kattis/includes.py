"""Which languages a package takes, and the files that it puts beside their submissions."""

from checkers.messages import say
from judge.building.inclusion import driver_among
from judge.errors import InputError
from judge.languages import Language, all_languages
from judge.packages.kattis.metadata import Metadata
from judge.packages.kattis.package import Package, unsupported
from judge.packages.kattis.programs import beside_source, language_coded, language_of_file

# The format's own tools run Python under PyPy, and juries choose their limits by that.
RUNTIMES = {"python": "pypy"}

_HEADERS = (".h", ".hpp", ".hh", ".inc")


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
        for name, member in files.items():
            # They are there when a program is built, but not in the folder where it runs.
            if not (language_of_file(name) or name.endswith(_HEADERS)):
                raise unsupported(member.name, say("an included file that is not source code"))
        texts = beside_source({name: package.text(member) for name, member in files.items()}, language)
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
