"""Reads a problem of DMOJ: init.yml, with its tests beside it or in an archive."""

import contextlib
import dataclasses
import math
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path

from checkers.messages import say
from judge.engine import Engine
from judge.packages.archives import open_members
from judge.packages.cms.settings import file_name, flag
from judge.packages.dmoj import programs
from judge.packages.dmoj.cases import CASE_KEYS, Entry, read_entries, tidied
from judge.packages.dmoj.checking import LIMIT_KEYS, PROGRAM_KEYS, Checking, read_checking
from judge.packages.dmoj.testdata import TestFiles
from judge.packages.formats import Format, folders_with
from judge.packages.headers import require_testlib
from judge.packages.kattis.package import Package, unsupported
from judge.packages.kattis.settings import Settings
from judge.packages.listings import note_memory_limit, note_time_limit, one_or_more
from judge.packages.members import Member
from judge.packages.weights import by_equal_points, with_own_names
from judge.problem import Group, OutputOnly, Problem, Test
from judge.progress import Progress, silent
from judge.sandbox import MIB

_SETTINGS = "init.yml"
# The last two are from VNOJ, a judge built on DMOJ.
_KEYS = (
    *CASE_KEYS,
    *("archive", "test_cases", "pretest_test_cases", "signature_grader", "interactive", "custom_judge"),
    *("unbuffered", "hints", "short_circuit", "output_only", "file_io"),
)
_SECONDS, _MEMORY = 2, 256


def read(
    engine: Engine, members: Sequence[Member], slug: str, folder: Path, progress: Progress = silent
) -> Problem:
    package = Package(members)
    top = tidied(Settings.read(package, _SETTINGS), _KEYS)
    if "custom_judge" in top:
        raise unsupported(_SETTINGS, say("custom_judge, which is written against DMOJ's own code,"))
    problem, interaction = _with_kind(
        package,
        top,
        Problem(slug, {"en": slug}, (), checker="dmoj", time_limit=_SECONDS, memory_limit=_MEMORY),
    )

    with contextlib.ExitStack() as stack:
        archived: list[Member] = []
        if name := top.text("archive"):
            programs.member_named(package, name).copy_bytes(archive := folder / "archive")
            stack.callback(archive.unlink)
            inside = stack.enter_context(open_members(archive, name, scratch=folder))
            archived = [dataclasses.replace(each, identity=f"{name}/{each.identity}") for each in inside]
        entries = read_entries(engine, top, [each.name for each in archived or members])
        cases = [case for entry in entries for case in entry.cases]
        checkings = [interaction] * len(cases) if interaction else _checkings(package, cases)
        if not interaction and checkings[0].program:
            problem = dataclasses.replace(
                problem, checker_programs=(checkings[0].program,), protocol=checkings[0].protocol
            )
        for program in filter(None, (*problem.checker_programs, problem.interactor)):
            require_testlib(engine, program)
        tests = TestFiles(engine, package, archived, folder).read(cases, progress)

    problem = dataclasses.replace(problem, groups=_groups(entries, tests, checkings))
    if limits := [
        each.number("output_limit_length", 0, 1, 1 << 30) for each in cases if "output_limit_length" in each
    ]:
        problem = dataclasses.replace(problem, output_limit=math.ceil(max(limits) / MIB))
    for hint in one_or_more(top, "hints"):
        package.note(say("The hint “{hint}” for DMOJ's compilers is not applied.", hint=hint[:60]))
    package.note(say("The package has no statement."))
    return dataclasses.replace(problem, notes=tuple(package.notes))


def _with_kind(package: Package, top: Settings, problem: Problem) -> tuple[Problem, Checking | None]:
    """With an interactor, that does the checking."""
    if flag(top, "output_only", default=False):
        return dataclasses.replace(problem, kind=OutputOnly()), None
    note_time_limit(package, _SECONDS)
    note_memory_limit(package, _MEMORY)
    files = tidied(top.section("file_io"), ("input", "output"))
    problem = dataclasses.replace(
        problem, input_file=file_name(files, "input") or None, output_file=file_name(files, "output") or None
    )
    if "signature_grader" in top:
        settings = tidied(top.section("signature_grader"), ("entry", "header", "allow_main"))
        graders = programs.signature_graders(
            package, settings, allow_main=flag(settings, "allow_main", default=False)
        )
        return dataclasses.replace(problem, function_graders=graders, macros=("SIGNATURE_GRADER",)), None
    if "interactive" not in top:
        return problem, None

    settings = tidied(
        top.section("interactive"), (*PROGRAM_KEYS, *LIMIT_KEYS, "preprocessing_time", "unbuffered")
    )
    interactor = programs.read_program(package, settings, "files", "lang")
    if flag(settings, "unbuffered", default=True):
        if not (flushing := programs.unbuffered(interactor)):
            package.note(say("{name} must flush what it prints.", name=interactor.name))
        interactor = flushing or interactor
    if flag(top, "unbuffered", default=False):
        included = {language: {f"_unbuffered.{language}": programs.UNBUFFERED_C} for language in ("c", "cpp")}
        problem = dataclasses.replace(problem, included=included)
        package.note(
            say("“unbuffered” holds for C and C++. In other languages, solutions must flush what they print.")
        )
    checking = Checking(None, *programs.protocol_and_arguments(settings))
    return dataclasses.replace(problem, interactor=interactor, protocol=checking.protocol), checking


def _checkings(package: Package, cases: Sequence[Settings]) -> list[Checking]:
    """Cases may differ in their comparison or its options, but not in their program."""
    written = [repr(case.values.get("checker")) for case in cases]
    read = {key: read_checking(package, case) for key, case in dict(zip(written, cases, strict=True)).items()}
    first, *others = read.values()
    if any((each.program, each.protocol) != (first.program, first.protocol) for each in others):
        raise unsupported(_SETTINGS, say("giving the cases different checker programs"))
    return [read[key] for key in written]


def _groups(
    entries: Sequence[Entry], tests: Sequence[Test], checkings: Sequence[Checking]
) -> tuple[Group, ...]:
    """A failure where there are no points to win skips all that follows."""
    groups: list[Group] = []
    loose: list[tuple[Test, Fraction]] = []
    batches: list[str] = []
    position = 0
    for entry in entries:
        worth, *others = {case.number("points", 1, 0, 1_000_000) for case in entry.cases}
        if others:
            raise unsupported(_SETTINGS, say("giving different points to the cases of one batch"))
        number = len(batches) + 1 if entry.batch else 0
        own = [
            dataclasses.replace(tests[at], checker_arguments=checkings[at].arguments_for(worth, at, number))
            for at in range(position, position + len(entry.cases))
        ]
        if entry.batch:
            groups += by_equal_points(loose, position - len(loose) + 1)
            loose = []
            groups.append(
                Group(f"batch {number}", worth, tuple(own), requires=_dependencies(entry.batch, batches))
            )
            batches.append(groups[-1].name)
        else:
            loose.append((own[0], worth))
        position += len(own)
    groups += by_equal_points(loose, position - len(loose) + 1)

    gates: tuple[str, ...] = ()
    for at, group in enumerate(groups):
        requires = tuple(dict.fromkeys(gates + group.requires))
        groups[at] = dataclasses.replace(
            group, requires=requires, scoring=group.scoring if group.points else "all"
        )
        gates += (group.name,) * (not group.points)
    return with_own_names(groups)


def _dependencies(batch: Settings, earlier: Sequence[str]) -> tuple[str, ...]:
    names = {str(number): name for number, name in enumerate(earlier, 1)}
    if not set(wanted := one_or_more(batch, "dependencies")) <= names.keys():
        raise batch.wrong("dependencies", say("a list of the numbers of earlier groups"))
    return tuple(names[number] for number in wanted)


FORMAT = Format(
    say("Read as a DMOJ problem."),
    lambda members: folders_with(members, _SETTINGS),
    read,
    lambda _root: ("testlib.h",),
)
