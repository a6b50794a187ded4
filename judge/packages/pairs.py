"""Tests kept as plain input and answer files, with nothing to describe them but their names."""

import json
import posixpath
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from checkers.messages import Message, say
from judge.engine import Engine
from judge.errors import InputError
from judge.packages import naming
from judge.packages.archives import MOST_FILES, Member
from judge.packages.copying import Copier
from judge.packages.loose_statements import with_statements
from judge.packages.members import reading, shared_folders, without_wrapper
from judge.packages.public_files import PublicFiles
from judge.problem import Group, Problem, Test
from judge.progress import Progress, silent
from judge.text import decode_source, display_name

_MOST_FAULTS = 20
_POINTS = Fraction(100)
_MOST_POINTS = 1_000_000
_SUBTASK_FILE = re.compile(r"(?:.*/)?subtasks/[^/]+\.json(?:\.txt)?", re.I)
_LARGEST_SUBTASK_FILE = 1 << 20
_PROGRAM_MARKS = (b"\x7fELF", b"\xcf\xfa\xed\xfe")


@dataclass(frozen=True)
class Pair:
    name: str
    input: Member
    answer: Member | None


@dataclass(frozen=True)
class _Plan:
    """A group whose tests are not copied yet."""

    name: str
    points: Fraction
    tests: Sequence[str]
    scoring: str = "all"
    samples: bool = False


def find_pairs(members: Sequence[Member], archive_name: str) -> tuple[list[Pair], list[str]]:
    """The tests in natural order, and the names of the files that are not tests."""
    return _pair_up(members, archive_name, need_answers=False)


def read(
    members: Sequence[Member],
    slug: str,
    folder: Path,
    progress: Progress = silent,
    engine: Engine | None = None,
) -> Problem:
    """A problem that compares tokens. Its files are put in `folder`. `engine` draws a statement's figures."""
    found, other_names = _pair_up(members, slug, need_answers=True)
    pairs = {pair.name: pair for pair in found}
    naming.refuse_several_tasks([pair.input.name for pair in pairs.values()])
    subtasks = [member for member in members if _SUBTASK_FILE.fullmatch(member.name)]
    plans = _plan_by_subtasks(subtasks, pairs) if subtasks else _plan_by_names(list(pairs))
    files, copier = {}, Copier(folder)
    for number, pair in enumerate(pairs.values(), 1):
        assert pair.answer
        files[pair.name] = copier.pair(pair.input, pair.answer)
        progress(say("Reading the tests"), number, len(pairs))

    groups = []
    group_names, test_names = set[str](), set[str]()
    for plan in plans:
        tests = tuple(
            Test(_unused(f"{plan.name}/{name}" if name in test_names else name, test_names), *files[name])
            for name in plan.tests
        )
        name = _unused(plan.name, group_names)
        groups.append(Group(name, plan.points, tests, scoring=plan.scoring, samples=plan.samples))
    notes, wanted = copier.finish(), set(other_names)
    others = [bare for bare, own in zip(without_wrapper(members), members, strict=True) if own.name in wanted]
    problem = Problem(slug, {"en": slug}, tuple(groups))
    problem = with_statements(problem, others, PublicFiles(folder, engine, notes.append), notes)
    return replace(problem, notes=tuple(notes))


def _pair_up(
    members: Sequence[Member], archive_name: str, *, need_answers: bool
) -> tuple[list[Pair], list[str]]:
    inputs: defaultdict[str, list[Member]] = defaultdict(list)
    answers: defaultdict[str, list[Member]] = defaultdict(list)
    names, certain, others = {}, set(), []
    for member in members:
        role = naming.role_of(member.name)
        if role is None:
            others.append(member.name)
        elif not _is_program(member):
            key = role.test.casefold()
            (inputs if role.is_input else answers)[key].append(member)
            if role.is_input:
                names[key] = role.test
            if role.certain:
                certain.add(key)
    for key in (inputs.keys() ^ answers.keys()) - certain:
        others += [member.name for member in inputs.pop(key, []) + answers.pop(key, [])]

    found = [*inputs.values(), *answers.values()]
    used = {member.name for rivals in found for member in rivals}
    faults = [
        say("{first} and {second} are the same test. Keep one.", first=rivals[0].name, second=rivals[1].name)
        for rivals in found
        if len(rivals) > 1
    ]
    faults += [
        say("{name} has no input file beside it.", name=rivals[0].name)
        for key, rivals in answers.items()
        if key not in inputs
    ]
    faults += [
        say("{name} has no answer file beside it.", name=rivals[0].name)
        for key, rivals in inputs.items()
        if need_answers and key not in answers
    ]
    faults += [
        say("{name} may hold a test, but is not named like one. Rename, unpack or remove it.", name=name)
        for name in naming.resembling_tests(others, list(used))
    ]
    _refuse(faults)
    if not inputs:
        raise InputError(
            say("{name} holds no tests. Name them 1.in, 1.out, 2.in and so on.", name=archive_name)
        )

    # By the folded names, since Tests/ and tests/ are one folder to whoever packed them.
    wrapper = shared_folders(list(inputs)).count("/")
    pairs = [
        Pair(names[key].split("/", wrapper)[-1], inputs[key][0], next(iter(answers[key]), None))
        for key in sorted(inputs, key=naming.natural_order)
    ]
    return pairs, sorted(member.name for member in members if member.name not in used)


def _is_program(member: Member) -> bool:
    """A compiler's a.out is named like the answer to test a."""
    if posixpath.basename(member.name) != "a.out":
        return False
    with reading(member.name), member.open() as file:
        return file.read(4) in _PROGRAM_MARKS


def _refuse(faults: Sequence[Message]) -> None:
    if len(faults) > _MOST_FAULTS:
        more = say("Faults not shown: {count}.", count=len(faults) - _MOST_FAULTS)
        raise InputError(*faults[:_MOST_FAULTS], more)
    if faults:
        raise InputError(*faults)


def _unused(wanted: str, taken: set[str]) -> str:
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted}-{number}"
    taken.add(name)
    return name


def _with_samples(samples: set[str], plans: list[_Plan]) -> list[_Plan]:
    tests = sorted(samples, key=naming.natural_order)
    return [_Plan("samples", Fraction(), tests, scoring="each", samples=True), *plans] if tests else plans


def _plan_by_names(tests: Sequence[str]) -> list[_Plan]:
    samples = naming.samples_among(tests)
    scored = [test for test in tests if test not in samples]
    groups = naming.groups_of(scored)
    plans = [_Plan(name, _POINTS / len(groups), group) for name, group in groups.items()]
    return _with_samples(samples, plans or [_Plan("tests", _POINTS, scored, scoring="each")])


def _plan_by_subtasks(subtasks: Sequence[Member], pairs: dict[str, Pair]) -> list[_Plan]:
    """As the IOI publishes them: each file gives a score and its tests, which other files may list too."""
    if len(folders := sorted({posixpath.dirname(member.name) for member in subtasks})) > 1:
        raise naming.several_tasks(folders)
    # Attachments may repeat the names of tests.
    in_tests = [name for name in pairs if posixpath.basename(posixpath.dirname(name)).lower() == "tests"]
    by_name = defaultdict(list)
    for name in in_tests or pairs:
        by_name[posixpath.basename(name).casefold()].append(name)

    plans, samples, faults, count = [], set(), [], 0
    for member in sorted(subtasks, key=lambda member: naming.natural_order(member.name)):
        points, listed = _read_subtask(member)
        if (count := count + len(listed)) > MOST_FILES:
            raise InputError(say("The subtasks list more than {most} tests.", most=MOST_FILES))
        tests = set()
        for test in listed:
            if len(matches := by_name.get(test.casefold(), [])) == 1:
                tests.add(matches[0])
            else:
                faults.append(
                    say(
                        "{name} lists the test {test}, which is missing or ambiguous.",
                        name=member.name,
                        test=display_name(test),
                    )
                )
        name = re.sub(r"(?i)\.json(\.txt)?$", "", posixpath.basename(member.name))
        if points == 0 and naming.says_sample(name):
            samples |= tests
        else:
            plans.append(_Plan(name, points, sorted(tests, key=naming.natural_order)))

    unlisted = pairs.keys() - samples - {test for plan in plans for test in plan.tests}
    extra_samples = unlisted & naming.samples_among(list(pairs))
    faults += [
        say("{name} is in no subtask.", name=pair.input.name)
        for pair in pairs.values()
        if pair.name in unlisted and pair.name not in extra_samples
    ]
    _refuse(faults)
    return _with_samples(samples | extra_samples, plans) if plans else _plan_by_names(list(pairs))


def _read_subtask(member: Member) -> tuple[Fraction, list[str]]:
    with reading(member.name):
        content = json.loads(decode_source(member.read(_LARGEST_SUBTASK_FILE), member.name))
    match content:
        case {"score": int(score) | float(score), "testcases": [_, *_] as tests} if (
            not isinstance(score, bool)
            and 0 <= score <= _MOST_POINTS
            and all(isinstance(t, str) for t in tests)
        ):
            return Fraction(str(score)), list(tests)
    raise InputError(
        say("{name} needs “score”, a number from 0, and “testcases”, a list of names.", name=member.name)
    )
