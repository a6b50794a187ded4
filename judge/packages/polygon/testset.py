"""The tests' files. A standard package lacks the generated ones, so they are made here."""

import re
import shlex
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from checkers.messages import Message, say
from judge.engine import Engine
from judge.errors import InputError, JudgeError
from judge.jury import JuryProgram
from judge.languages import Source
from judge.packages.archives import MOST_BYTES, MOST_FILES
from judge.packages.copying import Copier
from judge.packages.polygon import programs
from judge.packages.polygon.package import Element, Package
from judge.problem import Problem, Test
from judge.progress import Progress

MOST_POINTS = 1_000_000


@dataclass(frozen=True)
class Entry:
    """A test, with what problem.xml says of it."""

    test: Test
    sample: bool
    group: str
    points: Fraction


def read(
    engine: Engine, package: Package, testset: Element, problem: Problem, progress: Progress
) -> list[Entry]:
    elements = testset.all("tests/test")
    for count in testset.all("test-count"):
        declared = int(count.number(None, 0, MOST_FILES))
        if elements and declared != len(elements):
            raise count.bad_value(None, say("the number of <test> elements, {count}", count=len(elements)))
        # Old packages only count their tests.
        elements = elements or [count] * declared
    if not 0 < len(elements) <= MOST_FILES:
        raise testset.fault(say("it must have from 1 to {most} tests", most=MOST_FILES))

    inputs, answers = (_pattern(testset, kind) for kind in ("input", "answer"))
    files, entries = _Files(engine, package, problem), []
    for number, element in enumerate(elements, 1):
        group = element.get("group")
        points = element.number("points", 0, MOST_POINTS) if element.get("points") else Fraction(0)
        given = files.input(inputs % number, element)
        test = Test(
            str(number),
            given,
            files.answer(answers % number, given),
            validator_arguments=("--testset", testset.get("name", "tests"), "--group", group)
            if group
            else (),
        )
        entries.append(Entry(test, element.flag("sample"), group, points))
        progress(say("Reading the tests"), number, len(elements))
    package.notes += files.copier.finish()
    if files.made:
        package.notes.append(
            say("Files that the package lacks were made by its own programs: {count}.", count=files.made)
        )
    return entries


def _pattern(testset: Element, kind: str) -> str:
    element = testset.child(f"{kind}-path-pattern")
    if not re.fullmatch(r"[^%]*%(0[1-9])?d[^%]*", element.get(None)):
        raise element.bad_value(None, say("a path such as tests/%02d"))
    return element.get(None)


class _Files:
    def __init__(self, engine: Engine, package: Package, problem: Problem) -> None:
        self.made = 0
        self._engine, self._package, self._problem = engine, package, problem
        self.copier = Copier(package.folder)
        self._programs: dict[str, JuryProgram] = {}
        self._made_bytes = 0

    def input(self, name: str, element: Element) -> Path:
        if copy := self._copy(name):
            return copy
        try:
            command = shlex.split(element.get("cmd"))
        except ValueError as error:
            raise element.bad_value("cmd", say("a command")) from error
        # With from-file, one run writes many tests into files of its own choosing.
        simple = command and not element.get("from-file")
        generator = programs.generator(self._package, command[0]) if simple else None
        return self._make(name, generator, b"", command[1:])

    def answer(self, name: str, given: Path) -> Path:
        return self._copy(name) or self._make(name, self._problem.reference, given, [])

    def _copy(self, name: str) -> Path | None:
        member = self._package.find(name)
        return self.copier.copy(member) if member else None

    def _make(self, name: str, source: Source | None, stdin: bytes | Path, arguments: list[str]) -> Path:
        if source is None:
            raise InputError(_lacking(name))
        self.made += 1
        target = self._package.folder / f"made-{self.made}"
        try:
            if source.name not in self._programs:
                self._programs[source.name] = JuryProgram(self._engine, source)
            self._programs[source.name].write(target, stdin, arguments)
        except JudgeError as error:
            raise InputError(_lacking(name), say("Making it failed: {error}", error=str(error))) from error
        self._made_bytes += target.stat().st_size
        if self._made_bytes > MOST_BYTES:
            raise InputError(say("The generated tests take more than {most} GiB.", most=MOST_BYTES >> 30))
        return target


def _lacking(name: str) -> Message:
    return say("The package has no file {name}. Download the full package from Polygon.", name=name)
