"""Runs a program again with checks, to find the line at which it goes wrong.

The run's output is never shown. Only a cause from a fixed list, a few numbers and one name are taken from it.
"""

import dataclasses
from dataclasses import dataclass

from checkers.messages import Message
from judge.building.inclusion import compile_as_judged, own_files
from judge.engine import Engine
from judge.engine.compiling import Program
from judge.errors import JudgeError
from judge.explaining.diagnosing import reports, wording
from judge.explaining.diagnosing.listings import Listing
from judge.languages import Source
from judge.languages.checks import Checks, checks_named
from judge.problem import Problem
from judge.sandbox import MIB, Limits
from judge.text import readable

# Checks need time and memory of their own.
_SLOWDOWN, _MOST_SECONDS = 4, 8
_MORE_MEMORY = 1024 * MIB
_LEAST_STACK, _MOST_STACK = 64 * MIB, 512 * MIB
_MOST_CODE_CHARACTERS = 300


@dataclass(frozen=True)
class Fault:
    """`code` is the `line` of the submitted `file` that the `message` speaks of."""

    file: str
    line: int
    code: str
    message: Message


def diagnose(
    engine: Engine, problem: Problem, source: Source, program: Program, given: bytes, *, crashed: bool
) -> Fault | None:
    """`program` is the source as it is judged, which has `crashed` on the input or else answered wrongly."""
    language = program.toolchain.language
    checks = checks_named(language.checks) if language.checks else None
    # Only a build with checks can find what did not stop the usual one.
    if checks is None or not (crashed or checks.compile):
        return None
    listings = {
        name: Listing(name, text, language, checks.splice)
        for name, text in {**source.library, source.name: source.text}.items()
    }
    checked = _checked(engine, problem, source, program, checks, listings)
    if checked is None:
        return None
    files = {problem.input_file: given} if problem.input_file else {}
    with engine.run(checked, _limits(problem, program, checks), b"" if files else given, files=files) as run:
        errors = run.errors.decode(errors="replace")
    own = {
        name: (listings[sent], before) for name, (sent, before) in own_files(engine, problem, source).items()
    }
    report = reports.read(errors, checks, own)
    # With checks a call needs more of the stack, so a recursion that was deep enough before may fill it.
    if report is None or (report.cause == "recursion" and not crashed):
        return None
    place = report.place
    code = readable(place.text.strip().encode(), _MOST_CODE_CHARACTERS)
    return Fault(place.file, place.line, code, wording.message_of(report, checks))


def _checked(
    engine: Engine,
    problem: Problem,
    source: Source,
    program: Program,
    checks: Checks,
    listings: dict[str, Listing],
) -> Program | None:
    """None where the checks are not installed, cannot run, or refuse the source."""
    language = checks.applied_to(program.toolchain.language)
    if not checks.compile:
        added = {name: text.encode() for name, text in checks.files.items()}
        toolchain = dataclasses.replace(program.toolchain, language=language)
        return dataclasses.replace(program, toolchain=toolchain, files={**program.files, **added})
    library = {name: listings[name].spliced for name in source.library}
    spliced = dataclasses.replace(
        source, language=language, text=listings[source.name].spliced, library=library
    )
    # Without solutions, none of the jury's is compiled to see whose fault an error is.
    alone = dataclasses.replace(problem, reference=None, solutions=())
    try:
        return compile_as_judged(engine, alone, spliced).program
    except JudgeError:
        return None


def _limits(problem: Problem, program: Program, checks: Checks) -> Limits:
    judged = problem.limits(program.toolchain.language)
    seconds = min(_SLOWDOWN * max(judged.cpu_seconds, 1), _MOST_SECONDS)
    stack_bytes = min(max(judged.memory_bytes, _LEAST_STACK), _MOST_STACK)
    return dataclasses.replace(
        judged,
        cpu_seconds=seconds,
        wall_seconds=2 * seconds,
        memory_bytes=judged.memory_bytes + _MORE_MEMORY,
        # So that an endless recursion fills the stack, which is reported, before it fills the memory.
        stack_bytes=checks.stack_mib * MIB if checks.stack_mib else stack_bytes,
    )
