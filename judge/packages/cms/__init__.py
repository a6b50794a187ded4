"""Reads a task in the Italian layout of CMS, with task-maker's additions.

The modules for graders, subtasks and labels also serve judge.packages.tps, whose tasks are made for CMS too.
"""

import posixpath
import re
from collections.abc import Sequence
from pathlib import Path

from checkers.messages import say
from judge.engine import Engine
from judge.packages.cms.assembly import Task
from judge.packages.cms.italian import read_task
from judge.packages.formats import Format, folders_with
from judge.packages.kattis.package import Package
from judge.packages.members import Member
from judge.problem import Problem
from judge.progress import Progress, silent

_MARK = re.compile(r"(.*/|)(?:(gen/(?:GEN|cases\.gen))|input/input0\.txt)")


def read(
    engine: Engine, members: Sequence[Member], slug: str, folder: Path, progress: Progress = silent
) -> Problem:
    return read_task(Task(engine, Package(members), slug, folder, progress))


def _roots(members: Sequence[Member]) -> set[str]:
    """input/ and output/ alone are plain test files."""
    names = {member.name for member in members}
    marks = filter(None, map(_MARK.fullmatch, names))
    unnamed = {
        mark[1] for mark in marks if mark[2] or names & {mark[1].rstrip("/") + ".yaml", mark[1] + "task.yml"}
    }
    return folders_with(members, "task.yaml", "task.yaml.orig") | unnamed


def _settings_beside(root: str) -> list[str]:
    return [posixpath.basename(root.rstrip("/")) + ".yaml"]


FORMAT = Format(say("Read as a task in the Italian layout of CMS."), _roots, read, _settings_beside)
