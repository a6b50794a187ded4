"""A task's tests, copied or generated, and the groups that its subtasks become."""

import dataclasses
import posixpath
import re
import shlex
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

from checkers.messages import Message, say
from checkers.reading import quoted
from judge.engine import Engine
from judge.errors import InputError
from judge.languages import Source
from judge.packages.copying import Copier
from judge.packages.generating import Recipe, make_inputs
from judge.packages.kattis.package import Package
from judge.packages.members import Member
from judge.problem import Group, Test
from judge.progress import Progress
from judge.text import first_few

MOST_POINTS = 1_000_000
GENERATE_ELSEWHERE = say("Generate the tests with the task's own tools, and import it with them.")

_MOST_TESTS, _MOST_SUBTASKS, _MOST_LISTED = 10_000, 300, 100_000
_QUOTED = re.compile(r"""["']([\w./-]{1,200})["']""")
_MOST_NAMED = 10
_LONGEST_NAME = 100


@dataclass(frozen=True)
class Command:
    """The package's own tools run it in the folder `start`, which is empty or ends in a slash."""

    generator: Source
    arguments: tuple[str, ...]
    start: str = ""


@dataclass(frozen=True)
class Case:
    """Without an `answer`, the reference solution gives one. `around` are put before and after the input."""

    input: Member | Command
    answer: Member | None = None
    around: tuple[str, str] = ("", "")


@dataclass
class Subtask:
    """`tests` are names of cases."""

    name: str
    points: Fraction
    tests: list[str] = field(default_factory=list)
    scoring: str = "all"
    threshold: Fraction | None = None
    validators: tuple[Source, ...] = ()
    validator_arguments: tuple[str, ...] = ()


def named(names: Collection[str]) -> str:
    return first_few(names, _MOST_NAMED)


def at_line(name: str, line: int, reason: Message) -> InputError:
    return InputError(say("{name}, line {line}: {reason}", name=name, line=line, reason=reason))


def words_of(text: str, name: str, line: int) -> list[str]:
    try:
        return shlex.split(text)
    except ValueError as error:
        raise at_line(name, line, say("a quotation mark is not closed.")) from error


def check_size(tests: int, subtasks: int = 0) -> None:
    if tests > _MOST_TESTS or subtasks > _MOST_SUBTASKS:
        raise InputError(
            say(
                "A task may have {tests} tests and {subtasks} subtasks.",
                tests=_MOST_TESTS,
                subtasks=_MOST_SUBTASKS,
            )
        )


def usable(package: Package, subtasks: Sequence[Subtask], tests: Collection[str]) -> list[Subtask]:
    """Checks the subtasks against the tests that there are, and drops the empty ones without points."""
    check_size(len(tests), len(subtasks))
    if sum(len(subtask.tests) for subtask in subtasks) > _MOST_LISTED:
        raise InputError(say("The subtasks list more than {most} tests.", most=_MOST_LISTED))
    kept: dict[str, Subtask] = {}
    for subtask in subtasks:
        if missing := [name for name in subtask.tests if name not in tests]:
            raise InputError(
                say("The subtask {name} lacks these tests: {tests}.", name=subtask.name, tests=named(missing))
            )
        for name in (subtask.name, *subtask.tests):
            if not (0 < len(name) <= _LONGEST_NAME and name.isprintable()):
                raise InputError(
                    say("“{name}” cannot be the name of a subtask or a test.", name=quoted(name.encode()))
                )
        if subtask.name in kept:
            raise InputError(say("Two subtasks are called {name}.", name=subtask.name))
        if subtask.tests:
            kept[subtask.name] = dataclasses.replace(subtask, tests=list(dict.fromkeys(subtask.tests)))
        elif subtask.points:
            raise InputError(say("The subtask {name} has points, but no tests.", name=subtask.name))
    if not kept:
        raise InputError(say("The package has no tests."))
    used = {name for subtask in kept.values() for name in subtask.tests}
    if unused := [name for name in tests if name not in used]:
        package.note(say("These tests are in no subtask, and are left out: {tests}.", tests=named(unused)))
    return list(kept.values())


def write_tests(
    engine: Engine, package: Package, cases: Mapping[str, Case], folder: Path, progress: Progress
) -> dict[str, Test]:
    """An answer that the package lacks is not written yet."""
    commands = {name: case.input for name, case in cases.items() if isinstance(case.input, Command)}
    made = _generated(engine, package, commands, folder, progress)
    copier, files = Copier(folder), dict[str, tuple[Path, Path | None]]()
    for done, (name, case) in enumerate(cases.items(), 1):
        if isinstance(case.input, Member) and case.answer:
            files[name] = copier.pair(case.input, case.answer)
        else:
            given = copier.copy(case.input) if isinstance(case.input, Member) else made[name]
            files[name] = given, copier.copy(case.answer) if case.answer else None
        progress(say("Reading the tests"), done, len(cases))
    package.notes += copier.finish()

    tests = {}
    for name, (given, answer) in files.items():
        framed = _framed(given, *cases[name].around) if any(cases[name].around) else given
        tests[name] = Test(name, framed, answer or framed.with_suffix(".answer"))
    return tests


def _generated(
    engine: Engine, package: Package, commands: Mapping[str, Command], folder: Path, progress: Progress
) -> dict[str, Path]:
    """A generator finds the files of gen/ that its arguments or its text name."""
    copies: dict[str, Path] = {}

    def copy(path: str) -> Path:
        if path not in copies:
            copies[path] = folder / f"for-generators-{len(copies)}"
            package.files[path].copy_bytes(copies[path])
        return copies[path]

    recipes: dict[tuple[str, tuple[str, ...]], Recipe] = {}
    for name, command in commands.items():
        mentions = map(posixpath.normpath, (*command.arguments, *_QUOTED.findall(command.generator.text)))
        paths = {mention: command.start + mention for mention in mentions}
        files = {
            key: copy(path)
            for key, path in paths.items()
            if path.startswith("gen/") and path in package.files
        }
        recipe = Recipe(name, folder / f"made-{len(recipes)}", command.generator, command.arguments, files)
        recipes.setdefault((command.generator.name, command.arguments), recipe)
    try:
        make_inputs(engine, list(recipes.values()), progress)
    except InputError as error:
        raise InputError(*error.reasons, GENERATE_ELSEWHERE) from error
    return {name: recipes[each.generator.name, each.arguments].target for name, each in commands.items()}


def _framed(path: Path, header: str, footer: str) -> Path:
    framed = path.with_name(path.name + "-framed")
    with open(path, "rb") as original, open(framed, "wb") as copy:
        copy.write(header.encode())
        copy.writelines(iter(lambda: original.read(1 << 20), b""))
        copy.write(footer.encode())
    return framed


def groups_of(
    subtasks: Sequence[Subtask], tests: Mapping[str, Test], general: Sequence[Source]
) -> tuple[Group, ...]:
    """A test keeps its own name in its first group, and is GROUP/NAME in the later ones.

    The `general` validators are the whole problem's.
    """
    first = {name: subtask.name for subtask in reversed(subtasks) for name in subtask.tests}

    def listed(subtask: Subtask, name: str) -> Test:
        shown = name if first[name] == subtask.name else f"{subtask.name}/{name}"
        return dataclasses.replace(tests[name], name=shown, validator_arguments=subtask.validator_arguments)

    return tuple(
        Group(
            subtask.name,
            subtask.points,
            tuple(listed(subtask, name) for name in subtask.tests),
            subtask.scoring,
            threshold=subtask.threshold,
            validators=tuple(each for each in subtask.validators if each not in general),
        )
        for subtask in subtasks
    )
