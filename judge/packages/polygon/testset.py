"""The tests' files. A standard package lacks the generated ones, so they are made here."""

import functools
import re
import shlex
import shutil
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from checkers.messages import Message, say
from judge.building.inclusion import compile_as_judged
from judge.engine import Engine
from judge.engine.parallel import in_parallel
from judge.errors import InputError, JudgeError
from judge.jury import JuryProgram
from judge.kinds.conversation import converse
from judge.packages.archives import MOST_FILES
from judge.packages.copying import Copier
from judge.packages.generating import Recipe, calls_of, make_answers, make_inputs
from judge.packages.polygon import programs
from judge.packages.polygon.package import Element, Package
from judge.problem import Group, Problem, Test
from judge.progress import Progress
from judge.sandbox import MIB, Limits
from judge.verdicts import Verdict

MOST_POINTS = 1_000_000
_ROOMY = Limits(cpu_seconds=30, wall_seconds=60, memory_bytes=2048 * MIB)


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
    files, entries = _Files(package), []
    for number, element in enumerate(elements, 1):
        group = element.get("group")
        points = element.number("points", 0, MOST_POINTS) if element.get("points") else Fraction(0)
        named = ("--testset", testset.get("name", "tests"), *(("--group", group) if group else ()))
        paths = files.of(inputs % number, answers % number, element)
        test = Test(str(number), *paths, checker_arguments=named, validator_arguments=named if group else ())
        entries.append(Entry(test, element.flag("sample"), group, points))
        progress(say("Reading the tests"), number, len(elements))
    package.notes += files.copier.finish()
    if files.lacking:
        tests = tuple(entry.test for entry in entries)
        files.make(engine, replace(problem, groups=(Group("tests", Fraction(0), tests),)), progress)
        package.notes.append(
            say(
                "Files that the package lacks were made by its own programs: {count}.",
                count=len(files.lacking),
            )
        )
    return entries


def _pattern(testset: Element, kind: str) -> str:
    element = testset.child(f"{kind}-path-pattern")
    if not re.fullmatch(r"[^%]*%(0[1-9])?d[^%]*", element.get(None)):
        raise element.bad_value(None, say("a path such as tests/%02d"))
    return element.get(None)


class _Files:
    """`lacking` has the package's name for each file that must be made."""

    def __init__(self, package: Package) -> None:
        self.copier = Copier(package.folder)
        self.lacking: dict[Path, str] = {}
        self._package = package
        self._recipes: dict[object, Recipe] = {}
        self._generator = functools.cache(functools.partial(programs.generator, package))

    def of(self, input_name: str, answer_name: str, element: Element) -> tuple[Path, Path]:
        given, answer = self._package.find(input_name), self._package.find(answer_name)
        if given and answer:
            return self.copier.pair(given, answer)
        return (
            self.copier.copy(given) if given else self._generated(input_name, element),
            self.copier.copy(answer) if answer else self._place_for(answer_name),
        )

    def make(self, engine: Engine, problem: Problem, progress: Progress) -> None:
        reasons: tuple[Message, ...] = ()
        try:
            make_inputs(engine, list(self._recipes.values()), progress)
            self._package.generator_calls = calls_of(self._recipes.values())
            if problem.reference and all(test.input.exists() for test in problem.tests()):
                (_make_reports if problem.interactor else make_answers)(engine, problem, progress)
        except (InputError, JudgeError) as error:
            reasons = (say("Making it failed: {error}", error=str(error)),)
        missing = [name for path, name in self.lacking.items() if not path.exists()]
        if missing or reasons:
            raise InputError(*map(_lacking, missing[:1]), *reasons)

    def _place_for(self, name: str) -> Path:
        path = self._package.folder / f"made-{len(self.lacking)}"
        self.lacking[path] = name
        return path

    def _generated(self, name: str, element: Element) -> Path:
        try:
            command = tuple(shlex.split(element.get("cmd")))
        except ValueError as error:
            raise element.bad_value("cmd", say("a command")) from error
        if not (generator := self._generator(command[0]) if command else None):
            raise InputError(_lacking(name))
        path, written = self._place_for(name), element.get("from-file")
        if not written:
            self._recipes[path] = Recipe(name, path, generator, command[1:])
            return path
        # One run writes many tests, each into a file of its own.
        recipe = self._recipes.get(command) or Recipe(name, path.with_suffix(".log"), generator, command[1:])
        if written in recipe.written:
            raise element.bad_value("from-file", say("a name that no other test has"))
        self._recipes[command] = replace(recipe, written={**recipe.written, written: path})
        return path


def _make_reports(engine: Engine, problem: Problem, progress: Progress) -> None:
    """In an interactive problem, the answer is what the interactor reports of the main solution."""
    assert problem.reference
    name, program = problem.reference.name, compile_as_judged(engine, problem, problem.reference).program
    if program is None:
        raise InputError(say("{name} does not compile.", name=name))

    def make(own: Engine, test: Test) -> None:
        assert problem.interactor
        interactor, asked = JuryProgram(own, problem.interactor, "interactor"), replace(test, answer=empty)
        talk = converse(own, program, _ROOMY, interactor, problem.protocol, asked)
        with talk.run:
            if not (talk.run.succeeded and talk.checked.verdict is Verdict.AC):
                raise InputError(say("{name} does not pass the test {test}.", name=name, test=test.name))
        with open(test.answer, "wb") as answer:
            for _, report in interactor.collect(["output"]):
                shutil.copyfileobj(report, answer)

    missing = [test for test in problem.tests() if not test.answer.exists()]
    with engine.cache.temporary() as folder:
        (empty := folder / "answer").touch()
        in_parallel(engine, make, missing, say("Working out the answers"), progress)


def _lacking(name: str) -> Message:
    return say("The package has no file {name}. Download the full package from Polygon.", name=name)
