"""Runs a problem's own programs, in the sandbox: its generator, its validator and its reference solution."""

import re
import shutil
from collections.abc import Sequence
from pathlib import Path

from checkers.messages import Message, say
from judge.compiling import Program
from judge.endings import failure_of
from judge.engine import Engine
from judge.errors import InputError, JudgeError
from judge.languages import Source
from judge.sandbox import MIB, Limits, Run, Stop
from judge.text import readable

_LIMITS = Limits(
    cpu_seconds=30, wall_seconds=60, memory_bytes=2048 * MIB, output_bytes=1024 * MIB, stack_bytes=256 * MIB
)


class JuryProgram:
    def __init__(self, engine: Engine, source: Source) -> None:
        self._engine = engine
        self._source = source
        compilation = engine.compile(source)
        if compilation.program is None:
            raise JudgeError(f"{source.name} does not compile: {compilation.message}\n{compilation.output}")
        self._program: Program = compilation.program

    def write(self, target: Path, stdin: Path | bytes = b"", arguments: Sequence[str] = ()) -> None:
        """Saves what the program prints."""
        with self._engine.run(self._program, _LIMITS, stdin, arguments) as run:
            self._require_success(run)
            with open(target, "wb") as file:
                shutil.copyfileobj(run.output, file)

    def objection(self, test_input: Path, name: str, arguments: Sequence[str] = ()) -> Message | None:
        """As a validator: why the input is invalid, naming the file and the line."""
        with self._engine.run(self._program, _LIMITS, test_input, arguments) as run:
            if run.stop is not Stop.NONE or run.signal:
                self._require_success(run)
        if run.succeeded:
            return None
        reason = readable(run.errors, 500).strip()
        if located := re.fullmatch(r"line (\d+): (.*)", reason, re.S):
            return say("{name}, line {line}: {reason}", name=name, line=int(located[1]), reason=located[2])
        return say("{name}: {reason}", name=name, reason=reason)

    def admit(self, test_input: Path, name: str) -> bool:
        """As a validator: raises unless the input is valid, perhaps once tidied. Says whether it was tidied.

        Spaces can be data, so they are touched only when the validator refuses the file as it is.
        """
        if self.objection(test_input, name) is None:
            return False
        _tidy(test_input)
        if objection := self.objection(test_input, name):
            raise InputError(objection)
        return True

    def _require_success(self, run: Run) -> None:
        if ending := failure_of(run, self._program):
            details = readable(run.errors, 1000, keep_end=True)
            raise JudgeError(f"{self._source.name} failed with {ending.verdict}. {details}".strip())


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
