"""Turns a source into a program, in the sandbox."""

from dataclasses import dataclass

from checkers.messages import NOTHING, Message, say
from judge.languages import Source
from judge.languages.toolchain import Toolchain
from judge.sandbox import MIB, Limits, Run, Sandbox, Stop
from judge.text import readable

LIMITS = Limits(
    cpu_seconds=20,
    wall_seconds=40,
    memory_bytes=2048 * MIB,
    output_bytes=64 * MIB,
    disk_bytes=256 * MIB,
    tasks=256,
)
_MOST_OUTPUT_CHARACTERS = 6000


@dataclass(frozen=True)
class Program:
    toolchain: Toolchain
    files: dict[str, bytes]


@dataclass(frozen=True)
class Compilation:
    """`program` is None after a compile error. `message` says what the compiler's own `output` cannot."""

    program: Program | None
    output: str
    message: Message = NOTHING


def compile_source(sandbox: Sandbox, toolchain: Toolchain, source: Source) -> Compilation:
    language = toolchain.language
    texts = {**source.library, **language.files, language.source: source.text}
    jail = sandbox.jail(toolchain.readable)
    command = toolchain.command(language.compile, tool=True)
    with jail.run(command, LIMITS, scratch={name: text.encode() for name, text in texts.items()}) as run:
        printed = run.output.read(4 * _MOST_OUTPUT_CHARACTERS) + run.errors
    output = readable(printed, _MOST_OUTPUT_CHARACTERS).strip()
    if not run.succeeded:
        return Compilation(None, output, _failure(run, output))
    if files := jail.collect(language.artifacts):
        return Compilation(Program(toolchain, files), output)
    return Compilation(None, output, say("The compiler made no program. Is the main program missing?"))


def _failure(run: Run, output: str) -> Message:
    if run.stop in (Stop.CPU, Stop.WALL):
        return say("Compiling took more than {seconds} seconds.", seconds=round(LIMITS.cpu_seconds))
    if run.stop is Stop.MEMORY:
        return say("Compiling needed more than {most} MiB of memory.", most=LIMITS.memory_bytes // MIB)
    if run.stop in (Stop.OUTPUT, Stop.DISK) or "File size limit exceeded" in output:
        return say(
            "The compiled program is larger than {most} MiB. Does a huge array have initial values?",
            most=LIMITS.output_bytes // MIB,
        )
    return NOTHING if output else say("The compiler failed without saying why.")
