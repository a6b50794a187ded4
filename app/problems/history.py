"""Says what differs between two versions of a problem."""

import shlex
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from sqlalchemy.orm import Session

from app.accounts.audit_log import from_to
from app.ground.locales import joined, to_latin
from app.problems import versions, wording
from app.problems.manifest import Manifest, StoredGroup
from app.problems.models import Version
from checkers.messages import Message, say
from judge.scoring import rounded

# A stored note of this form lists the fields that a request held, whether or not they differed.
LIST_OF_FIELDS = "Changed: {names}."
SAVED = say("The settings were saved.")

_YES_OR_NO = {True: say("yes"), False: say("no")}
_Shown = tuple[Message, Callable[[Any], str | Message]]
_SETTINGS: tuple[_Shown, ...] = (
    (say("Kind of task"), lambda problem: wording.kind_in_full(problem.task_kind)),
    (say("Time limit"), lambda problem: f"{problem.time_limit:g} s"),
    (say("Memory limit"), lambda problem: f"{problem.memory_limit} MiB"),
    (say("Output limit"), lambda problem: f"{problem.output_limit} MiB"),
    (say("Input file"), lambda problem: problem.input_file or say("standard input")),
    (say("Output file"), lambda problem: problem.output_file or say("standard output")),
    (
        say("Checker"),
        lambda problem: (
            ", ".join(each.name for each in problem.checker_programs)
            or wording.CHECKERS.get(problem.checker, problem.checker)
        ),
    ),
    (say("Protocol of the jury's programs"), lambda problem: str(problem.protocol)),
    (say("The checker's full score"), lambda problem: _number(problem.checker_scale)),
    (say("Make small inputs from the shape"), lambda problem: _YES_OR_NO[problem.failing_cases.uses_shape]),
    (
        say("Contestants may get a shrunken secret test"),
        lambda problem: _YES_OR_NO[problem.failing_cases.shrinks_tests],
    ),
)
_OF_A_GROUP: tuple[_Shown, ...] = (
    (say("Points"), lambda group: str(rounded(group.points))),
    (say("Scoring"), lambda group: wording.SCORING.get(group.scoring, group.scoring)),
    (say("Threshold"), lambda group: _number(group.threshold)),
    (say("Constraints"), lambda group: " / ".join(group.description.values())),
    (say("For the validator"), lambda group: shlex.join(group.validator_arguments)),
)


def note_of(db: Session, version: Version) -> Message:
    if version.note.template != LIST_OF_FIELDS:
        return version.note
    earlier = versions.numbered(db, version.problem, version.number - 1)
    return differences(versions.manifest_of(earlier), versions.manifest_of(version))


def differences(old: Manifest, new: Manifest) -> Message:
    return joined([*_of_texts(old, new), *_of_settings(old, new), *_of_groups(old, new)]) or SAVED


def _of_texts(old: Manifest, new: Manifest) -> Iterator[Message]:
    # The form for a new language offers the title of another one, and sends that back.
    offered = {spelling for title in old.title.values() for spelling in (title, to_latin(title))}
    for code in old.title | new.title:
        before, after = old.title.get(code, ""), new.title.get(code, "")
        if before != after and (before or after not in offered):
            yield from_to(say("Title ({language})", language=code), before, after)
    for code in old.statements | new.statements:
        if code not in old.statements:
            yield say("The statement ({language}) was added.", language=code)
        elif code not in new.statements:
            yield say("The statement ({language}) was removed.", language=code)
        elif old.statements[code] != new.statements[code]:
            yield say("The statement ({language}) was edited.", language=code)


def _of_settings(old: Manifest, new: Manifest) -> Iterator[Message]:
    for label, shown in _SETTINGS:
        if shown(old) != shown(new):
            yield from_to(label, shown(old), shown(new))
    if old.strict != new.strict:
        yield say("The strict rule was turned on.") if new.strict else say("The strict rule was turned off.")


def _of_groups(old: Manifest, new: Manifest) -> Iterator[Message]:
    before, after = _by_name(old), _by_name(new)
    yield from (say("The group {name} was removed.", name=name) for name in before if name not in after)
    for name, group in after.items():
        if name not in before:
            yield say("The group {name} was added.", name=name)
            continue
        for label, shown in _OF_A_GROUP:
            if shown(before[name]) != shown(group):
                setting = say("{setting} (group {name})", setting=label, name=name)
                yield from_to(setting, shown(before[name]), shown(group))
    if [name for name in before if name in after] != [name for name in after if name in before]:
        yield say("The groups were put in a new order.")


def _number(value: Fraction | None) -> str:
    return "" if value is None else f"{float(value):.15g}"


def _by_name(manifest: Manifest) -> dict[str, StoredGroup]:
    return {group.name: group for group in manifest.groups}
