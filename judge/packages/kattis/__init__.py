"""Reads the ICPC/Kattis problem package format."""

from collections.abc import Sequence
from pathlib import Path

from checkers.messages import say
from judge.engine import Engine
from judge.errors import InputError
from judge.packages.members import Member
from judge.problem import Problem
from judge.progress import Progress, silent


def read(
    engine: Engine, members: Sequence[Member], slug: str, folder: Path, progress: Progress = silent
) -> Problem:
    raise InputError(say("{name}: {feature} is not supported.", name=slug, feature="problem.yaml"))
