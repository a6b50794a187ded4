"""Reads a task of the IOI's Task Preparation System: its source, or what was exported from it for CMS."""

import re
from collections.abc import Sequence
from pathlib import Path

from checkers.messages import say
from judge.engine import Engine
from judge.packages.cms.assembly import Task
from judge.packages.cms.settings import read_json
from judge.packages.formats import Format, folders_with
from judge.packages.kattis.package import Package
from judge.packages.members import Member
from judge.packages.tps.export import read_export
from judge.packages.tps.source import read_source_layout
from judge.problem import Problem
from judge.progress import Progress, silent


def read(
    engine: Engine, members: Sequence[Member], slug: str, folder: Path, progress: Progress = silent
) -> Problem:
    task = Task(engine, Package(members), slug, folder, progress)
    settings = read_json(task.package, "problem.json")
    is_source = "subtasks.json" in task.package.files and "task_type" not in settings
    return read_source_layout(task, settings) if is_source else read_export(task, settings)


def _roots(members: Sequence[Member]) -> set[str]:
    def holding(path: str) -> set[str]:
        pattern = re.compile(f"(.*/|){path}")
        return {found[1] for member in members if (found := pattern.fullmatch(member.name))}

    tested = holding(r"tests/[^/]+\.in")
    described = folders_with(members, "problem.json")
    divided = folders_with(members, "subtasks.json") | holding(r"subtasks/[^/]+\.json")
    # Tests and subtasks alone are plain test files.
    judged = tested & holding("(?:graders?|checker)/.+")
    return (described & (tested | divided)) | (divided & (judged | holding("gen/data")))


FORMAT = Format(say("Read as a task of the IOI's TPS."), _roots, read)
