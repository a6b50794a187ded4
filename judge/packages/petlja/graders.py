"""Function tasks: the graders, their public twins, and what a contestant starts from."""

import posixpath
import re
from collections.abc import Mapping

from checkers.messages import say
from judge.errors import InputError
from judge.languages import Language, find_language
from judge.packages.kattis.package import Package
from judge.packages.kattis.programs import is_text, language_of_file
from judge.packages.members import Member
from judge.problem import FunctionGrader

HEADERS = (".h", ".hpp")
_MAINS = ("main", "grader")
_HAS_MAIN = re.compile(r"\bmain\s*\(")
_COMMENT_OR_DIRECTIVE = re.compile(r"/\*.*?(?:\*/|\Z)|//[^\n]*|^[ \t]*#[^\n]*", re.S | re.M)
_PROTOTYPE = re.compile(
    r"^(?!return|using|typedef)(\w[\w:<>,*& \t]{0,200}?\b(\w+) ?\([^(){};=]{0,500}\))\s*;", re.M
)
_PASCAL_TYPE = re.compile(r"`(\w+)`[^`\n]{10,80}`(array of [\w ]{1,80})`", re.I)
_PASCAL_HEADING = re.compile(r"`((?:procedure|function) +(\w+)[^`\n]{0,300}?);?`", re.I)


def read_graders(
    package: Package, folders: list[dict[str, Member]], statement: str
) -> tuple[dict[str, FunctionGrader], dict[str, str]]:
    """The graders and the templates, by language."""
    graders, templates = {}, {}
    attached = package.under("attachments")
    for members in folders:
        main, language = _main_file(members)
        ending = posixpath.splitext(main)[1]
        own = "code" + ending
        # Petlja puts the contestant's file in the place of code.cpp.
        files = {name: package.text(each) for name, each in members.items() if name != own and is_text(each)}
        headers = HEADERS if language.links_sources else ()
        public = {name: package.text(each) for name, each in attached.items() if name.endswith(headers)}
        files = public | files
        public = {name: text for name, text in files.items() if name.endswith(headers)} | public
        if sample := attached.get("grader" + ending):
            public[main] = package.text(sample)
        graders[language.id] = grader = FunctionGrader(main, files, (own,), public)

        given = (package.text(attached[name]) for name in (own, "main" + ending) if name in attached)
        template = next((text for text in given if not _HAS_MAIN.search(text)), None)
        if template := template or _outline(language, grader, statement):
            templates[language.id] = template
    return graders, templates


def _main_file(members: Mapping[str, Member]) -> tuple[str, Language]:
    sources = {name: language for name in members if (language := language_of_file(name))}
    named = [name for name in sources if posixpath.splitext(name)[0].lower() in _MAINS] or list(sources)
    if len(named) != 1:
        folder = posixpath.dirname(next(iter(members.values())).name)
        raise InputError(say("{name} has no clear main file. Name it main.", name=folder))
    return named[0], sources[named[0]]


def _outline(language: Language, grader: FunctionGrader, statement: str) -> str:
    """The early seasons have lost their templates, so one is made of the functions that are asked for."""
    if language is find_language("pascal"):
        return _pascal_outline(grader.files[grader.main], statement)
    headers = [name for name in grader.public if name.endswith(HEADERS)]
    declared = _COMMENT_OR_DIRECTIVE.sub("", "\n".join(grader.public[name] for name in headers))
    result = "    return {};" if language.id == "cpp" else "    return 0;"
    bodies = [
        heading + " {\n" + ("" if re.match(r"void +\w", heading) else result) + "\n}\n"
        for heading, name in _PROTOTYPE.findall(declared)
        if not re.search(rf"^\w[^\n;(]*\b{name}\s*\([^;{{]*\{{", grader.files[grader.main], re.M)
    ]
    return "\n".join(["".join(f'#include "{name}"\n' for name in headers), *bodies]) if bodies else ""


def _pascal_outline(grader: str, statement: str) -> str:
    """The headings are the statement's. A unit reaches the grader's own functions by their alias."""
    asked, given = [], []
    for name, heading in {name: heading for heading, name in _PASCAL_HEADING.findall(statement)}.items():
        if alias := re.search(rf"(?:procedure|function) +{name}\b[^\n]*alias *: *('\w+')", grader, re.I):
            given.append(f"{heading}; external name {alias[1]};\n")
        else:
            asked.append(f"{heading};\n")
    bodies = (f"{heading}begin\n\nend;\n" for heading in asked)
    types = (f"type {name} = {kind};\n" for name, kind in _PASCAL_TYPE.findall(statement))
    parts = [
        "unit code;\n",
        "interface\n",
        *types,
        "".join(asked),
        "implementation\n",
        *given,
        *bodies,
        "end.\n",
    ]
    return "\n".join(parts) if asked else ""
