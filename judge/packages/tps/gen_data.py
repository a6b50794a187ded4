"""The tests of a task's source: those in tests/, and those that gen/data tells how to make."""

import posixpath
import re
from dataclasses import dataclass, field

from checkers.messages import say
from judge.errors import InputError, JudgeError
from judge.jury import JuryProgram
from judge.languages import Source
from judge.packages.cms.assembly import Task
from judge.packages.cms.programs import find_program
from judge.packages.cms.subtasks import Case, Command, at_line, check_size, words_of
from judge.packages.kattis.package import LARGEST_TEXT, Package
from judge.packages.members import Member
from judge.packages.tps.export import stored_cases

_DATA, _MAPPING = "gen/data", "tests/mapping"


@dataclass
class _Listing:
    """`commands` hold each test's line number and words."""

    commands: dict[str, tuple[int, list[str]]] = field(default_factory=dict)
    subtasks: dict[str, list[str]] = field(default_factory=dict)


def read_tests(task: Task, *, output_only: bool) -> tuple[dict[str, Case], dict[str, list[str]]]:
    """The cases, and their names by subtask."""
    package, cases = task.package, stored_cases(task.package)
    mapping = _mapping(package)
    if mapping and all(name in cases for names in mapping.values() for name in names):
        return cases, mapping
    listing = _parse(_data(task), output_only=output_only)
    around = _optional_text(package, "gen/input.header"), _optional_text(package, "gen/input.footer")
    generators: dict[str, Source] = {}
    for name, (line, words) in listing.commands.items():
        if name not in cases:
            cases[name] = Case(_input(package, line, words, generators), around=around)
    return cases, mapping or listing.subtasks


def _optional_text(package: Package, name: str) -> str:
    return package.text(package.files[name]) if name in package.files else ""


def _mapping(package: Package) -> dict[str, list[str]]:
    subtasks: dict[str, list[str]] = {}
    for number, line in enumerate(_optional_text(package, _MAPPING).split("\n"), 1):
        if len(words := line.split()) == 2:
            subtasks.setdefault(words[0], []).append(words[1])
        elif words:
            raise at_line(_MAPPING, number, say("this line is not understood."))
    return subtasks


def _data(task: Task) -> str:
    """The IOI of 2022 keeps a program that prints the file."""
    if _DATA in task.package.files:
        return _optional_text(task.package, _DATA)
    if not (program := find_program(task.package, _DATA)):
        raise InputError(say("The package has no file {name}.", name=_DATA))
    try:
        JuryProgram(task.engine, program).write(printed := task.folder / "gen-data")
    except JudgeError as error:
        raise InputError(say("{name}: {reason}", name=_DATA, reason=str(error))) from error
    return task.package.text(Member.of_file(_DATA, printed), LARGEST_TEXT)


def _parse(text: str, *, output_only: bool) -> _Listing:
    listing, sets = _Listing(), dict[str, dict[str, None]]()
    current, prefix, count = None, "", 0
    for number, line in enumerate(text.split("\n"), 1):
        match line.split():
            case []:
                pass
            case [first, *_] if first.startswith("#"):
                pass
            case ["@subtask" | "@testset" as kind, name, *_]:
                current, prefix, count = sets.setdefault(name, {}), name, 0
                if kind == "@subtask":
                    prefix, listing.subtasks[name] = str(len(listing.subtasks)), []
            case ["@include", *names] if current is not None:
                for name in names:
                    if name not in sets:
                        raise at_line(_DATA, number, say("“{name}” is not defined.", name=name))
                    current |= sets[name]
            case [first, *_] if current is not None and not first.startswith("@"):
                count += 1
                name = f"{len(listing.commands) + 1:02}" if output_only else f"{prefix}-{count:02}"
                if name in listing.commands:
                    raise at_line(_DATA, number, say("there is a test {name} already.", name=name))
                current[name], listing.commands[name] = None, (number, words_of(line, _DATA, number))
            case _:
                raise at_line(_DATA, number, say("this line is not understood."))
        check_size(len(listing.commands), len(sets))
    listing.subtasks = {name: list(sets[name]) for name in listing.subtasks}
    return listing


def _input(package: Package, line: int, words: list[str], generators: dict[str, Source]) -> Member | Command:
    command, *arguments = words
    if command in ("manual", "copy") and len(arguments) == 1:
        path = posixpath.normpath(
            posixpath.join("gen/manual" if command == "manual" else "gen", arguments[0])
        )
        if path not in package.files:
            raise at_line(_DATA, line, say("The package has no file {name}.", name=path))
        return package.files[path]
    if command not in generators:
        place = posixpath.normpath("gen/" + re.sub(r"\.exe$", "", command))
        if not (generator := find_program(package, place)):
            raise at_line(_DATA, line, say("The package has no file {name}.", name=f"{place}.cpp"))
        generators[command] = generator
    return Command(generators[command], tuple(arguments), "gen/")
