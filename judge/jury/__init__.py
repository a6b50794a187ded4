"""Runs a problem's own programs in the sandbox: generators, validators, checkers, graders and solutions."""

import dataclasses
import re
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from pathlib import Path
from typing import IO

from checkers import objections
from checkers.messages import Message, say
from judge.building.inclusion import compile_as_judged
from judge.engine import Engine
from judge.engine.compiling import Compilation, Program
from judge.engine.endings import failure_of
from judge.errors import InputError, JudgeError
from judge.jury.protocols import CONVENTIONS
from judge.languages import Source
from judge.problem import Problem, Protocol, Test
from judge.sandbox import MIB, Content, Limits, Run, Started, Stop
from judge.sandbox.jail import NO_FILES
from judge.scoring import Mark
from judge.text import readable
from judge.verdicts import Verdict

_LIMITS = Limits(
    cpu_seconds=30,
    wall_seconds=60,
    memory_bytes=2048 * MIB,
    output_bytes=1024 * MIB,
    disk_bytes=768 * MIB,
    stack_bytes=256 * MIB,
)


# A checker runs for each test of each submission, so one that hangs must not get long. It may recurse
# as deep as its memory allows.
_CONSULTING_LIMITS = dataclasses.replace(
    _LIMITS, cpu_seconds=20, wall_seconds=30, output_bytes=256 * MIB, disk_bytes=256 * MIB, stack_bytes=None
)
# How long an interactor or a manager may go on alone, after the submission has ended.
_LAST_SECONDS = 10
# A grader knows only four verdicts.
_FOR_GRADERS = {Verdict.MLE: Verdict.RTE, Verdict.OLE: Verdict.WA}


class JuryProgram:
    """It never shares a jail with a submission. `seconds` replace its usual time for checking a test."""

    def __init__(
        self, engine: Engine, source: Source, slot: str = "jury", seconds: float | None = None
    ) -> None:
        self.name, self.last_seconds = source.name, seconds or _LAST_SECONDS
        self._limits = _CONSULTING_LIMITS
        if seconds:
            self._limits = dataclasses.replace(
                self._limits, cpu_seconds=seconds, wall_seconds=1.5 * seconds + 1
            )
        self._engine, self._slot = engine, slot
        compilation = self._compile(source)
        if compilation.program is None:
            raise JudgeError(f"{source.name} does not compile: {compilation.message}\n{compilation.output}")
        self._program: Program = compilation.program

    def write(self, target: Path, stdin: Content = b"", arguments: Sequence[str] = ()) -> None:
        """Saves what the program prints."""
        with self._run(stdin, arguments) as run:
            self._require_success(run)
            with open(target, "wb") as file:
                shutil.copyfileobj(run.output, file)

    def consult(self, arguments: Sequence[str], files: Mapping[str, Content], stdin: Content) -> Run:
        return self._engine.run(self._program, self._limits, stdin, arguments, files, self._slot)

    def start(
        self,
        arguments: Sequence[str],
        files: Mapping[str, Content],
        stdin: int,
        stdout: int,
        partner: Limits,
        fifos: Sequence[int] = (),
    ) -> AbstractContextManager[Started]:
        """As an interactor or a manager, which must outlast a `partner` that keeps it waiting."""
        seconds = self._limits.wall_seconds + 5 * partner.wall_seconds
        limits = dataclasses.replace(self._limits, wall_seconds=seconds, cpu_seconds=seconds)
        return self._engine.start(self._program, limits, stdin, stdout, arguments, files, self._slot, fifos)

    def collect(self, patterns: Sequence[str]) -> Iterator[tuple[str, IO[bytes]]]:
        return self._engine.collect(self._program, patterns, self._slot)

    def combine(self, marks: Sequence[Mark], arguments: Sequence[str]) -> Mark:
        """As a grader."""
        lines = "".join(
            f"{_FOR_GRADERS.get(verdict, verdict)} {float(score)!r}\n" for verdict, score in marks
        )
        with self.consult(arguments, {}, lines.encode()) as run:
            self._require_success(run)
            printed = readable(run.output.read(200), 200)
        if match := re.fullmatch(r"(AC|WA|TLE|MLE|RTE|OLE)\s+(-?\d+\.?\d*(?:[eE][+-]?\d\d?)?)\s*", printed):
            return Verdict(match[1]), Fraction(match[2])
        raise JudgeError(f"{self.name} printed {printed!r} in place of a verdict and a score.")

    def objection(
        self,
        test_input: Path,
        name: str,
        arguments: Sequence[str] = (),
        protocol: Protocol = Protocol.TESTLIB,
        beside: Iterable[tuple[str, Path]] = (),
    ) -> Message | None:
        """As a validator: why the input is invalid, naming the file and the line."""
        # CMS's validators are told the name of a file, and do not read standard input.
        files = dict(beside) | ({"input.txt": test_input} if "input.txt" in arguments else {})
        with self._run(test_input, arguments, files) as run:
            if run.stop is not Stop.NONE or run.interrupted:
                self._require_success(run)
            printed = run.output.read(2000)
        if run.exit_code == CONVENTIONS[protocol].valid_exit_code:
            return None
        reason = readable(run.errors or printed, 500, keep_end=True).strip()
        if located := re.fullmatch(r"line (\d+): (.*)", reason, re.S):
            return say(
                "{name}, line {line}: {reason}",
                name=name,
                line=int(located[1]),
                reason=objections.translatable(located[2]),
            )
        return say("{name}: {reason}", name=name, reason=reason or self.ending_of(run))

    def ending_of(self, run: Run) -> Message:
        if run.stop is Stop.ABORTED:
            return say("it went on after the solution had ended")
        ending = failure_of(run, self._program)
        if ending and run.exit_code is None:
            return ending.verdict.label
        return say("exit code {number}", number=run.exit_code or 0)

    def _compile(self, source: Source) -> Compilation:
        return self._engine.compile(source)

    def _run(self, stdin: Content, arguments: Sequence[str], files: Mapping[str, Content] = NO_FILES) -> Run:
        return self._engine.run(self._program, _LIMITS, stdin, arguments, files, self._slot)

    def _require_success(self, run: Run) -> None:
        if ending := failure_of(run, self._program):
            details = readable(run.errors, 1000, keep_end=True)
            raise JudgeError(f"{self.name} failed with {ending.verdict}. {details}".strip())


class Reference(JuryProgram):
    """The solution that gives the answers. It may use the problem's named files or the standard streams."""

    def __init__(self, engine: Engine, problem: Problem) -> None:
        assert problem.reference
        self._problem = problem
        super().__init__(engine, problem.reference)

    def _compile(self, source: Source) -> Compilation:
        return compile_as_judged(self._engine, self._problem, source)

    def answer(self, test: Test) -> None:
        given, wanted = self._problem.input_file, self._problem.output_file
        files = dict(test.files) | ({given: test.input} if given else {})
        with self._run(test.input, test.arguments, files) as run:
            self._require_success(run)
            left = self.collect([wanted] if wanted else [])
            with open(test.answer, "wb") as file:
                shutil.copyfileobj(next(left, ("", run.output))[1], file)


class Validators:
    """All of a problem's input validators. With none, every input is valid."""

    def __init__(self, engine: Engine, problem: Problem) -> None:
        self._programs = [JuryProgram(engine, source) for source in problem.validators]
        self._protocol = problem.protocol
        # A package's validators may need arguments. Its last test is the likeliest to have the widest bounds.
        self._arguments = [(), *(test.validator_arguments for test in problem.tests())][-1]

    def objection(
        self,
        test_input: Path,
        name: str,
        arguments: Sequence[str] = (),
        beside: Sequence[tuple[str, Path]] = (),
    ) -> Message | None:
        found = (
            each.objection(test_input, name, arguments, self._protocol, beside) for each in self._programs
        )
        return next(filter(None, found), None)

    def admit(self, test_input: Path, name: str) -> bool:
        """Raises unless the input is valid, perhaps once tidied. Says whether it was tidied.

        Spaces can be data, so they are touched only when a validator refuses the file as it is.
        """
        if self.objection(test_input, name, self._arguments) is None:
            return False
        _tidy(test_input)
        if objection := self.objection(test_input, name, self._arguments):
            raise InputError(objection)
        return True


def _tidy(path: Path) -> None:
    """Single spaces, and no blank lines at the end. Every line keeps its number."""
    tidied = path.with_name(path.name + ".tidied")
    with open(path, "rb") as lines, open(tidied, "wb") as file:
        blank_lines = 0
        for line in lines:
            if content := re.sub(rb"(?:\s|\xc2\xa0)+", b" ", line).strip():
                file.write(b"\n" * blank_lines + content + b"\n")
                blank_lines = 0
            else:
                blank_lines += 1
    tidied.replace(path)
