"""A jury's program that is one file of the package, with the files that it includes."""

import posixpath
import re
from collections.abc import Mapping

from checkers.messages import say
from judge.engine import Engine
from judge.errors import InputError
from judge.languages import Language, Source
from judge.packages.kattis.package import Package, unsupported
from judge.packages.kattis.programs import language_of_file
from judge.packages.members import Member

_INCLUDE = re.compile(r'^([ \t]*#[ \t]*include[ \t]*)["<]([^">\n]+)[">]', re.M)
_TESTLIB = "testlib.h"


def program_with_headers(
    package: Package, member: Member, language: Language | None = None, spare: Mapping[str, str] | None = None
) -> Source:
    """Headers are looked for beside it, in the root, beside the root, and last among the `spare` texts."""
    language = language or language_of_file(member.name)
    if language is None:
        ending = posixpath.splitext(member.name)[1]
        raise unsupported(member.name, say("its language ({endings})", endings=ending or "?"))
    library: dict[str, str] = {}
    folders = (posixpath.dirname(member.name), "", "..")

    def take(include: re.Match[str]) -> str:
        name = posixpath.basename(include[2].replace("\\", "/"))
        paths = (
            posixpath.normpath(posixpath.join(each, path)) for each in folders for path in (include[2], name)
        )
        found = next((package.files[path] for path in paths if path in package.files), None)
        if not found and name not in (spare or {}):
            return include[0]
        # An included source must not be compiled by itself as well.
        kept = name + ".inc" * bool(language_of_file(name))
        if kept not in library:
            library[kept] = ""
            library[kept] = _INCLUDE.sub(take, package.text(found) if found else (spare or {})[name])
        return f'{include[1]}"{kept}"'

    text = package.text(member)
    return Source(
        member.name, language, _INCLUDE.sub(take, text) if language.links_sources else text, library
    )


def missing_headers(source: Source) -> set[str]:
    """The names that it includes and does not carry. Those of the compiler's own library are among them."""
    included = (
        found[2] for text in (source.text, *source.library.values()) for found in _INCLUDE.finditer(text)
    )
    return {posixpath.basename(name) for name in included} - source.library.keys()


def require_testlib(engine: Engine, source: Source) -> None:
    """Some judges supply testlib.h themselves. Here the package or the compiler must have it."""
    if _TESTLIB in missing_headers(source) and not engine.compile(source).program:
        raise InputError(
            say(
                "{name} includes testlib.h, which the package lacks. Get it from "
                "github.com/MikeMirzayanov/testlib, and put it beside {name}, or beside the problems' "
                "folders to serve them all.",
                name=source.name,
            )
        )
