"""A task's checker, its graders, and its files for contestants."""

import dataclasses
import posixpath
import re
from pathlib import Path

from checkers.messages import say
from judge.engine import Engine
from judge.errors import InputError
from judge.packages.headers import program_with_headers, require_testlib
from judge.packages.kattis.package import Package
from judge.packages.kattis.programs import language_of_file
from judge.packages.listings import attached
from judge.packages.members import Member
from judge.packages.petlja.graders import HEADERS, read_graders
from judge.problem import Problem

_CHECKER = re.compile(r"([^/]*[-_.])?(check(er)?|chk)(\.(?!md|txt|h$|hpp|in$|out$)\w+)?", re.I)


def with_programs(
    engine: Engine, package: Package, statement: str, task: str, problem: Problem, folder: Path
) -> Problem:
    """`task` is the name that starts an author's files, and is empty in the archive."""
    checkers = tuple(program_with_headers(package, each) for each in _checkers(package, task))
    for checker in checkers:
        require_testlib(engine, checker)
    graders, templates = read_graders(package, _grader_folders(package, task), statement)
    return dataclasses.replace(
        problem,
        checker_programs=checkers,
        function_graders=graders,
        templates=templates,
        attachments=attached(package.under("attachments"), folder),
    )


def _checkers(package: Package, task: str) -> list[Member]:
    """One or none. Under another name than the usual, it must be the only source that could be meant."""
    named = [name for name in package.files if _CHECKER.fullmatch(name)]
    sources = list(filter(language_of_file, named))
    chosen = [name for name in (f"{task}-check.cpp", "checker.cpp") if name in named][:1] or sources
    if named and len(chosen) != 1:
        raise InputError(
            say("{name} looks like a checker. Put its source in checker.cpp, or remove it.", name=named[0])
        )
    return [package.files[name] for name in chosen]


def _grader_folders(package: Package, task: str) -> list[dict[str, Member]]:
    """grader/ has a folder for each language, or the files of one. An author keeps one grader, in C++."""
    folders: dict[str, dict[str, Member]] = {}
    for path, member in package.under("grader").items():
        folder, name = posixpath.split(path)
        folders.setdefault(folder, {})[name] = member
    if main := package.files.get(f"{task}-main.cpp"):
        text = package.text(main)
        headers = {name: each for name, each in package.files.items() if name.endswith(HEADERS)}
        folders[main.name] = {"main.cpp": main} | {name: headers[name] for name in headers if name in text}
    stray = [name for name in ("attachments/grader.cpp", "grader.cpp") if name in package.files]
    if stray and not folders:
        raise InputError(
            say(
                "{name} suggests a function task, but grader/ is missing. If that file is the one to judge "
                "with, copy it to grader/cpp/main.cpp.",
                name=stray[0],
            )
        )
    return list(folders.values())
