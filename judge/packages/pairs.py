"""Tests kept as N.in and N.out files."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path, PurePosixPath

from checkers.messages import Message, say
from judge.errors import InputError
from judge.packages.archives import Member, open_members
from judge.problem import Group, Problem, Test
from judge.progress import Progress, silent

_TEST_FILE = re.compile(r"(?P<stem>.*[^/])\.(?:(?P<input>in)|out|ans|sol)(?:\.txt)?", re.I | re.S)


@dataclass(frozen=True)
class Pair:
    name: str
    input: Member
    answer: Member | None


def find_pairs(members: Sequence[Member], archive_name: str) -> tuple[list[Pair], list[str]]:
    """The tests in natural order, and the names of the files that are not tests."""
    inputs: defaultdict[str, list[Member]] = defaultdict(list)
    answers: defaultdict[str, list[Member]] = defaultdict(list)
    stems, others = {}, []
    for member in members:
        if match := _TEST_FILE.fullmatch(member.name):
            key = match["stem"].casefold()
            (inputs if match["input"] else answers)[key].append(member)
            if match["input"]:
                stems[key] = match["stem"]
        else:
            others.append(member.name)

    faults: list[Message] = [
        say("{first} and {second} are the same test. Keep one.", first=rivals[0].name, second=rivals[1].name)
        for rivals in (*inputs.values(), *answers.values())
        if len(rivals) > 1
    ]
    faults += [
        say("{name} has no input file beside it.", name=found[0].name)
        for key, found in answers.items()
        if key not in inputs
    ]
    if faults:
        raise InputError(*faults)
    if not inputs:
        raise InputError(
            say("{name} holds no tests. Name them 1.in, 1.out, 2.in and so on.", name=archive_name)
        )

    wrapper = _shared_folders([PurePosixPath(stem).parent.parts for stem in stems.values()])
    pairs = [
        Pair(
            "/".join(PurePosixPath(stems[key]).parts[wrapper:]),
            inputs[key][0],
            next(iter(answers[key]), None),
        )
        for key in sorted(inputs, key=_natural_order)
    ]
    return pairs, sorted(others)


def load(path: Path, folder: Path, progress: Progress = silent) -> Problem:
    """A problem that compares tokens and shares 100 points equally. Its files are put in `folder`."""
    tests = []
    with open_members(path, str(path), scratch=folder, trusted=True) as members:
        pairs, _ = find_pairs(members, str(path))
        if lone := [pair.input.name for pair in pairs if pair.answer is None]:
            raise InputError(*(say("{name} has no answer file beside it.", name=name) for name in lone))
        for number, pair in enumerate(pairs, 1):
            assert pair.answer
            test = Test(pair.name, folder / f"{number}.in", folder / f"{number}.out")
            pair.input.copy_text(test.input)
            pair.answer.copy_text(test.answer)
            tests.append(test)
            progress(say("Reading the tests"), number, len(pairs))
    name = path.resolve().stem
    return Problem(name, {"en": name}, (Group("tests", Fraction(100), tuple(tests), scoring="each"),))


def _shared_folders(parents: Sequence[tuple[str, ...]]) -> int:
    levels = [len(set(names)) == 1 for names in zip(*parents, strict=False)]
    return [*levels, False].index(False)


def _natural_order(name: str) -> tuple[list[str | int], str]:
    return [int(part) if index % 2 else part for index, part in enumerate(re.split(r"([0-9]+)", name))], name
