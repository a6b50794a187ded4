"""The package's output validators, input validators and grader."""

import contextlib
import dataclasses
import re
from collections.abc import Sequence

from checkers.messages import say
from judge.errors import InputError
from judge.languages import Source
from judge.packages.kattis import checktestdata
from judge.packages.kattis.metadata import Metadata
from judge.packages.kattis.package import Package, unsupported
from judge.packages.kattis.programs import is_program, read_program, skipping
from judge.packages.kattis.rules import FILE as RULES
from judge.packages.kattis.testdata import Case
from judge.packages.members import Member
from judge.scoring import Node

_PROSE = re.compile(r".*/(readme[^/]*|[^/]*\.(md|txt))", re.I)
_MOST_PROGRAMS = 50
_HEADERS = (".h", ".hpp", ".hh")


def output_validators(package: Package, metadata: Metadata) -> tuple[Source, ...]:
    """Empty where the default one applies."""
    single, wanted = package.under("output_validator"), metadata.custom_validation or metadata.converses
    found = {"output_validator": single} if single else _programs(package, "output_validators")
    if found and not single and metadata.legacy and not wanted:
        package.note(say("output_validators is not used: problem.yaml does not say “validation: custom”."))
        return ()
    if not found and wanted:
        raise InputError(say("problem.yaml asks for an output validator, but the package has none."))
    if len(found) > 1 and (metadata.converses or metadata.custom_score):
        raise unsupported("output_validators", say("more than one validator that interacts or scores"))
    return tuple(_validator(package, name, files) for name, files in found.items())


def may_score(source: Source) -> bool:
    """Errs towards yes. Headers do not count: the usual one offers scoring to every validator."""
    texts = (source.text, *(text for name, text in source.library.items() if not name.endswith(_HEADERS)))
    return any("score" in text.lower() for text in texts)


def input_validators(package: Package, cases: Sequence[Case]) -> tuple[Source, ...]:
    """All of them get the same arguments on any one test."""
    scopes = list({id(case.scope): case.scope for case in cases}.values())
    kept: list[Source] = []
    # These take no arguments, so they come last and leave the choice to the others.
    scripts: list[Source] = []
    for folder in ("input_validators", "input_format_validators"):
        for name, files in _programs(package, folder).items():
            if all(path.endswith(checktestdata.ENDING) for path in files):
                with skipping(package):
                    scripts += [checktestdata.validator(name, package.text(each)) for each in files.values()]
                continue
            arguments = [scope.validator_arguments(name) for scope in scopes]
            with skipping(package):
                if kept and arguments != [scope.validator_arguments(kept[0].name) for scope in scopes]:
                    raise unsupported(name, say("having other arguments than {first}", first=kept[0].name))
                kept.append(_validator(package, name, files))
    return (*kept, *scripts)


def grader(package: Package, tree: Node) -> Source | None:
    if not _needs_grader(tree):
        return None
    found = _programs(package, "graders")
    if len(found) != 1:
        raise InputError(say("“grading: custom” needs exactly one program in graders."))
    return read_program(package, *found.popitem())


def generator(package: Package) -> Source | None:
    """The format gives the folder no structure, so only a lone program in it is taken for the generator."""
    with contextlib.suppress(InputError):
        # Those of generators.yaml take arguments of their own.
        if RULES not in package.files and len(found := _programs(package, "generators")) == 1:
            return read_program(package, *found.popitem())
    return None


def _validator(package: Package, name: str, files: dict[str, Member]) -> Source:
    """One that wraps another program, as our exported ones do, runs it in a process of its own."""
    source = read_program(package, name, files)
    forks = source.forks or any("fork(" in text for text in (source.text, *source.library.values()))
    return dataclasses.replace(source, forks=forks)


def _needs_grader(node: Node) -> bool:
    nodes = (child for child in node.children if isinstance(child, Node))
    return node.grader_arguments is not None or any(map(_needs_grader, nodes))


def _programs(package: Package, folder: str) -> dict[str, dict[str, Member]]:
    entries = package.entries(folder)
    if len(entries) > _MOST_PROGRAMS:
        raise InputError(say("{name} has more than {most} files.", name=folder, most=_MOST_PROGRAMS))
    # A header among the programs belongs to whichever includes it.
    headers = {
        path: member for name in entries if name.endswith(_HEADERS) for path, member in entries[name].items()
    }
    programs = {}
    for name, files in entries.items():
        if name.endswith((*_HEADERS, "/__pycache__")) or _PROSE.fullmatch(name):
            continue
        if any(is_program(path, member) for path, member in files.items()):
            programs[name] = files | headers if name in package.files else files
        else:
            package.note(say("{name} is not the source of a program, so it is not used.", name=name))
    return programs
