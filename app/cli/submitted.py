"""A submission as the command line names it: a file, a folder or an archive."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from checkers.messages import Message, say
from judge.building import sources
from judge.errors import InputError
from judge.kinds.output_names import assign, distinct_names
from judge.languages import MOST_SOURCE_BYTES, Source
from judge.packages.members import Member, without_wrapper
from judge.problem import OutputOnly, Outputs, Problem, takes_outputs
from judge.text import ARCHIVE_ENDINGS

_ARCHIVE = re.compile(rf"\.({ARCHIVE_ENDINGS})$", re.I)


def given_file(path: Path) -> Member:
    if path.is_dir() or not os.access(path, os.R_OK):
        raise InputError(say("{name} is not a file that can be read.", name=str(path)))
    return Member.of_file(str(path), path)


def read(
    problem: Problem, path: Path, language: str | None, folder: Path
) -> tuple[Source | Outputs, list[Message]]:
    """Also says which files were taken for nothing. Outputs are put in `folder`."""
    if not (path.is_dir() or _ARCHIVE.search(path.name)):
        return _submission(problem, [Member.of_file(path.name, path)], language, folder)
    from judge.packages.archives import open_members

    with open_members(path, str(path), scratch=folder) as members:
        return _submission(problem, members, language, folder)


def program(problem: Problem, members: Sequence[Member], language: str | None) -> Source:
    if len(members) == 1:
        # It may be a pipe, whose size is not known.
        with members[0].open() as file:
            files = {members[0].name: file.read(MOST_SOURCE_BYTES + 1)}
    elif not (files := {each.name: each.read(sources.MOST_BYTES) for each in _code_among(members)}):
        raise InputError(say("None of the files is the source code of a program."))
    return sources.source_of(files, language, problem.function_graders)


def _code_among(members: Sequence[Member]) -> list[Member]:
    return [member for member in without_wrapper(members) if not sources.is_litter(member.name)]


def _submission(
    problem: Problem, members: Sequence[Member], language: str | None, folder: Path
) -> tuple[Source | Outputs, list[Message]]:
    code = _code_among(members)
    if not takes_outputs(problem.kind) or len(code) == len(members) > 0 or (language and len(members) == 1):
        return program(problem, members, language), []
    by_name = {member.name: member for member in members}
    taken, others = assign(distinct_names(problem.tests()), list(by_name))
    files = {test: folder / f"output-{number}" for number, test in enumerate(taken)}
    for test, name in taken.items():
        by_name[name].copy_bytes(files[test])
    source = None
    if code and not isinstance(problem.kind, OutputOnly):
        source, others = program(problem, code, language), list(filter(sources.is_litter, others))
    notes = (
        [say("These files are the output of no test: {names}.", names=", ".join(others))] if others else []
    )
    return Outputs(files, source), notes
