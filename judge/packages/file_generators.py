"""Runs a generator that leaves files in its folder, besides what it prints."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from checkers.messages import say
from judge.engine import Engine
from judge.engine.endings import failure_of
from judge.errors import InputError
from judge.languages import Source
from judge.packages.members import Member
from judge.sandbox import MIB, Content, Limits
from judge.text import readable

PRINTED = "printed"
_LIMITS = Limits(60, 120, memory_bytes=2048 * MIB, output_bytes=512 * MIB, disk_bytes=1024 * MIB)
_SLOT = "generator"


def generate_files(
    engine: Engine, generator: Source, arguments: Sequence[str], stdin: Content, pattern: str, folder: Path
) -> dict[str, Member]:
    """The files that match `pattern`, by name, and its output as PRINTED. They go in the new `folder`."""
    compilation = engine.compile(generator)
    if compilation.program is None:
        output = f"{compilation.message} {compilation.output[:1500]}".strip()
        raise InputError(
            say("The generator {name} does not compile: {output}", name=generator.name, output=output)
        )
    folder.mkdir()
    made: dict[str, Member] = {}
    with engine.run(compilation.program, _LIMITS, stdin, arguments, slot=_SLOT) as run:
        if ending := failure_of(run, compilation.program):
            raise InputError(
                say(
                    "The generator failed ({verdict}): {command} {errors}",
                    verdict=ending.verdict.label,
                    command=" ".join([generator.name, *arguments])[:200],
                    errors=readable(run.errors, 500, keep_end=True),
                )
            )
        for files in ([(PRINTED, run.output)], engine.collect(compilation.program, [pattern], _SLOT)):
            for name, file in files:
                with open(path := folder / str(len(made)), "wb") as copy:
                    shutil.copyfileobj(file, copy)
                made[name] = Member.of_file(f"{generator.name}: {name}", path)
    return made
