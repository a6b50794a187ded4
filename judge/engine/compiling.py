"""Turns a source into a program, in the sandbox."""

import dataclasses
import re
import shutil
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from checkers.messages import NOTHING, Message, say
from judge.engine.cache import Cache, digest
from judge.errors import JudgeError
from judge.languages import Source
from judge.languages.source import content_of, is_plain_path
from judge.languages.toolchain import Toolchain
from judge.sandbox import MIB, Command, Jail, Limits, Run, Sandbox, Stop
from judge.text import readable

LIMITS = Limits(
    cpu_seconds=20,
    wall_seconds=40,
    memory_bytes=2048 * MIB,
    output_bytes=64 * MIB,
    disk_bytes=256 * MIB,
    tasks=256,
    stack_bytes=64 * MIB,
)
_PREPARING_LIMITS = dataclasses.replace(
    LIMITS, cpu_seconds=300, wall_seconds=600, output_bytes=512 * MIB, disk_bytes=768 * MIB
)
_HUGE_ARRAY = re.compile(
    r"relocation (truncated|overflow)|Data (element|segment) too large|too much data"
    r"|symbol too large|size of array .* (too large|exceeds maximum)"
)
_MACHINE_TROUBLE = re.compile(
    r"No space left|quota exceeded|Cannot allocate memory|out of memory|memory exhausted|insufficient memory"
    r"|temporarily unavailable|Too many open files|Input/output error|Permission denied"
    r"|Killed|Terminated|SIGKILL|CPU time limit"
)
_MOST_OUTPUT_CHARACTERS = 6000


@dataclass(frozen=True)
class Program:
    """`main` is the name of the source in which it starts. It finds `beside` in its working folder."""

    toolchain: Toolchain
    files: dict[str, bytes]
    forks: bool = False
    main: str = ""
    beside: Mapping[str, bytes] = field(default_factory=dict)

    @classmethod
    def of(cls, source: Source, toolchain: Toolchain, files: dict[str, bytes]) -> "Program":
        beside = {name: content_of(text) for name, text in source.recipe.beside.items()}
        return cls(toolchain, files, source.forks, source.main, beside)


@dataclass(frozen=True)
class Compilation:
    """`program` is None after a compile error. `message` says what the compiler's own `output` cannot.

    An error is not `repeatable` if a busy or exhausted machine may have caused it.
    """

    program: Program | None
    output: str
    message: Message = NOTHING
    repeatable: bool = True


def compile_source(sandbox: Sandbox, cache: Cache, toolchain: Toolchain, source: Source) -> Compilation:
    language = toolchain.language
    prepared = _prepared(sandbox, cache, toolchain, source)
    jail = toolchain.jail(sandbox, prepared)
    flags = [flag for path, flag in language.if_installed.items() if Path(path).exists()]
    flags += source.recipe.flags
    if prepared and language.prepare and re.match(language.prepare.ahead_when, source.text):
        flags = [*language.prepare.ahead, *flags]
    texts = {**source.library, **language.files, source.main: source.text}
    seconds = source.recipe.seconds or LIMITS.cpu_seconds
    limits = dataclasses.replace(LIMITS, cpu_seconds=seconds, wall_seconds=2 * seconds)

    def attempt() -> tuple[Run, str]:
        words = [*_compile_words(source), *flags]
        command = toolchain.command(
            words, limits.memory_bytes, tool=True, prepared=prepared, source=source.main
        )
        run, output = _run_tool(jail, command, limits, texts)
        if run.interrupted:
            raise JudgeError(f"The compiler was ended from outside, by signal {run.signal}.")
        return run, output

    run, output = first_run, first_output = attempt()
    while run.exit_code and run.stop is Stop.NONE:
        untried = (retry for retry in language.retries if retry.flag not in flags)
        if not (flag := next((retry.flag for retry in untried if re.search(retry.when, output)), None)):
            break
        flags.append(flag)
        run, output = attempt()
    if not run.succeeded:
        repeatable = _is_repeatable(first_run, first_output) and _is_repeatable(run, output)
        return Compilation(None, first_output, _failure(first_run, first_output, seconds), repeatable)
    if files := {name: file.read() for name, file in jail.collect(language.artifacts)}:
        return Compilation(Program.of(source, toolchain, files), output)
    return Compilation(None, output, say("The compiler made no program. Is the main program missing?"))


def _is_repeatable(run: Run, output: str) -> bool:
    if run.stop is Stop.NONE:
        return run.signal is None and not _MACHINE_TROUBLE.search(output)
    return run.stop in (Stop.OUTPUT, Stop.DISK)


def _compile_words(source: Source) -> list[str]:
    language, linked = source.language, source.recipe.linked
    if linked is None:
        endings = tuple(language.extensions) if language.links_sources else ()
        linked = tuple(name for name in sorted(source.library) if name.endswith(endings))
    sources = [name if is_plain_path(name) else f"./{name}" for name in dict.fromkeys((source.main, *linked))]
    return [each for word in language.compile for each in (sources if word == "{sources}" else [word])]


def _run_tool(jail: Jail, command: Command, limits: Limits, texts: Mapping[str, str]) -> tuple[Run, str]:
    with jail.run(command, limits, scratch={name: content_of(text) for name, text in texts.items()}) as run:
        printed = run.output.read(4 * _MOST_OUTPUT_CHARACTERS) + run.errors
    return run, readable(printed, _MOST_OUTPUT_CHARACTERS).strip()


def _prepared(sandbox: Sandbox, cache: Cache, toolchain: Toolchain, source: Source) -> Path | None:
    step = toolchain.language.prepare
    if step is None or not any(step.when in text for text in source.files().values()):
        return None

    def prepare(folder: Path) -> None:
        jail = toolchain.jail(sandbox)
        command = toolchain.command(step.command, _PREPARING_LIMITS.memory_bytes, tool=True)
        run, output = _run_tool(jail, command, _PREPARING_LIMITS, step.files)
        if not run.succeeded:
            raise JudgeError(f"Preparing {toolchain.language.name} failed. {output[:500]}")
        for name, file in jail.collect(step.artifacts):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            with open(folder / name, "wb") as copy:
                shutil.copyfileobj(file, copy)
        # The compiler may be another user.
        for path in (folder, *folder.rglob("*")):
            path.chmod(0o755)

    key = digest(toolchain.identity(step))
    return sandbox.within_reach(cache.entry("prepared", key, prepare, seen_by_runs=True))


def _failure(run: Run, output: str, seconds: float) -> Message:
    if run.stop in (Stop.CPU, Stop.WALL):
        return say("Compiling took more than {seconds} seconds.", seconds=round(seconds))
    if run.stop is Stop.MEMORY:
        return say("Compiling needed more than {most} MiB of memory.", most=LIMITS.memory_bytes // MIB)
    if run.stop in (Stop.OUTPUT, Stop.DISK) or "File size limit exceeded" in output:
        return say(
            "The compiled program is larger than {most} MiB. Does a huge array have initial values?",
            most=LIMITS.output_bytes // MIB,
        )
    if _HUGE_ARRAY.search(output):
        return say(
            "An array in your program is far too large for any memory limit. Look for another approach."
        )
    return NOTHING if output else say("The compiler failed without saying why.")
