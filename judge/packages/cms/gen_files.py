"""The lists of tests in the Italian layout: gen/GEN, and task-maker's gen/cases.gen."""

import posixpath
import re
from dataclasses import dataclass, field
from fractions import Fraction

from checkers.messages import say
from judge.errors import InputError
from judge.packages.cms.subtasks import MOST_POINTS, Subtask, at_line, check_size, words_of
from judge.packages.kattis.package import Package
from judge.packages.kattis.settings import exact

INPUT_FOR_VALIDATORS = "input.txt"

_DIRECTIVE = re.compile(r"(ST|STNAME|STDEP|COPY):([^#]*)")


@dataclass(frozen=True)
class Line:
    """One test: a file to `copy`, or `arguments` for the `generator`, or else for the usual one."""

    copy: str = ""
    generator: str = ""
    arguments: tuple[str, ...] = ()


@dataclass
class Listing:
    """`validators` gives a subtask's own program, by the subtask's place."""

    file: str = ""
    lines: list[Line] = field(default_factory=list)
    subtasks: list[Subtask] = field(default_factory=list)
    validators: dict[int, str] = field(default_factory=dict)


def codename(number: int) -> str:
    return f"{number:03}"


def read_listing(package: Package) -> Listing | None:
    for name, parser in (("gen/cases.gen", _CasesParser), ("gen/GEN", _Parser)):
        if name in package.files:
            return parser(package, name).parse()
    return None


class _Parser:
    def __init__(self, package: Package, name: str) -> None:
        self._package, self._listing, self._number = package, Listing(name), 0
        self._dependencies: dict[int, list[tuple[str, int]]] = {}

    def parse(self) -> Listing:
        text = self._package.text(self._package.files[self._listing.file])
        for self._number, line in enumerate(text.split("\n"), 1):
            command, _, comment = line.partition("#")
            self._read(command.strip(), comment.strip())
            check_size(len(self._listing.lines), len(self._listing.subtasks))
        self._add_dependencies()
        return self._listing

    def _read(self, command: str, comment: str) -> None:
        directive = _DIRECTIVE.match(comment)
        if command and directive:
            raise self._not_understood()
        if command:
            self._add(Line(arguments=tuple(command.split())))
        elif directive:
            self._obey(directive[1], directive[2].strip())

    def _obey(self, directive: str, value: str) -> None:
        subtasks = self._listing.subtasks
        if directive == "ST":
            self._open_subtask(value)
        elif directive == "COPY" and value:
            self._add(Line(copy=posixpath.normpath(value)))
        elif directive == "STNAME" and subtasks and value:
            subtasks[-1].name = value
        elif directive == "STDEP" and subtasks:
            self._dependencies.setdefault(len(subtasks) - 1, []).extend(
                (name, self._number) for name in value.split()
            )
        else:
            raise self._not_understood()

    def _open_subtask(self, points: str) -> None:
        subtasks, number = self._listing.subtasks, exact(points)
        if number is None or not 0 <= number <= MOST_POINTS:
            raise self._not_understood()
        if self._listing.lines and not subtasks:
            raise at_line(self._listing.file, self._number, say("some tests come before the first subtask."))
        place = str(len(subtasks) + 1)
        subtasks.append(Subtask(place, Fraction(number), validator_arguments=(INPUT_FOR_VALIDATORS, place)))

    def _add(self, line: Line) -> None:
        if self._listing.subtasks:
            self._listing.subtasks[-1].tests.append(codename(len(self._listing.lines)))
        self._listing.lines.append(line)

    def _add_dependencies(self) -> None:
        """A subtask has the tests of those that it depends on, directly or not. `*` stands for all."""
        subtasks = self._listing.subtasks
        places = {subtask.name: [place] for place, subtask in enumerate(subtasks)}
        places["*"] = list(range(len(subtasks)))
        own = [subtask.tests for subtask in subtasks]
        for place in self._dependencies:
            reached = [place]
            for each in reached:
                for name, line in self._dependencies.get(each, ()):
                    if name not in places:
                        raise at_line(self._listing.file, line, say("“{name}” is not defined.", name=name))
                    reached += sorted(set(places[name]).difference(reached))
            subtasks[place].tests = [test for each in sorted(reached) for test in own[each]]

    def _not_understood(self) -> InputError:
        return at_line(self._listing.file, self._number, say("this line is not understood."))


class _CasesParser(_Parser):
    def __init__(self, package: Package, name: str) -> None:
        super().__init__(package, name)
        self._programs: dict[str, dict[str, list[str]]] = {"GEN": {}, "VAL": {}}
        self._generator = "default"

    def _read(self, command: str, comment: str) -> None:
        if not command.startswith(":"):
            if command:
                self._run(self._generator, command)
            return
        directive, first, rest = [*command[1:].split(maxsplit=2), "", "", ""][:3]
        match directive:
            case "GEN" | "VAL" if rest:
                self._programs[directive][first] = rest.split()
            case "GEN":
                self._generator = first
            case "VAL" if self._listing.subtasks:
                self._validate_with(first)
            case "RUN":
                self._run(first, rest)
            case "SUBTASK":
                self._open_subtask(first)
                if rest:
                    self._obey("STNAME", "".join(rest.split()))
                self._generator = "default"
                if "default" in self._programs["VAL"]:
                    self._validate_with("default")
            case "COPY" | "STDEP":
                self._obey(directive, f"{first} {rest}".strip())
            case "CONSTRAINT":
                self._package.note(say("{name}: its constraints are not checked.", name=self._listing.file))
            case _:
                raise self._not_understood()

    def _defined(self, kind: str, name: str) -> list[str]:
        if name not in self._programs[kind]:
            raise at_line(self._listing.file, self._number, say("“{name}” is not defined.", name=name))
        path, *parameters = self._programs[kind][name]
        return [posixpath.normpath(path), *parameters]

    def _run(self, generator: str, arguments: str) -> None:
        words = tuple(words_of(arguments, self._listing.file, self._number))
        self._add(Line(generator=self._defined("GEN", generator)[0], arguments=words))

    def _validate_with(self, name: str) -> None:
        path, *parameters = self._defined("VAL", name)
        place, subtask = len(self._listing.subtasks) - 1, self._listing.subtasks[-1]
        known = {"$INPUT": INPUT_FOR_VALIDATORS, "$ST_NUM": str(place), "$ST_NAME": subtask.name}
        arguments = tuple(known.get(word, word) for word in parameters or ["$INPUT", "$ST_NUM"])
        self._listing.validators.pop(place, None)
        if any(word.startswith("$") for word in arguments):
            self._package.note(say("{name} is not run: it needs the generator's arguments.", name=path))
        else:
            self._listing.validators[place], subtask.validator_arguments = path, arguments
