"""The subtasks of an Italian task, as its gen/GEN and the score type in its settings give them."""

import dataclasses
import re
from collections.abc import Sequence
from fractions import Fraction

from checkers.messages import say
from judge.errors import InputError
from judge.packages.cms.gen_files import INPUT_FOR_VALIDATORS
from judge.packages.cms.settings import review_keys, texts
from judge.packages.cms.subtasks import MOST_POINTS, Subtask
from judge.packages.kattis.package import Package
from judge.packages.kattis.settings import Settings

_PARAMETERS = "score_type_parameters"
# The last two are task-maker's spellings.
_RULES = {
    "Sum": "each",
    "GroupMin": "all",
    "GroupMul": "product",
    "GroupThreshold": "all",
    "sum": "each",
    "min": "all",
}
_GROUP_KEYS = ("max_score", "testcases", "threshold")


def read_subtasks(
    package: Package, settings: Settings, listed: Sequence[Subtask], tests: Sequence[str]
) -> list[Subtask]:
    """`listed` are those of gen/GEN."""
    # task-maker adds up the tests of a lone subtask, where CMS takes their minimum.
    adds = not listed or (len(listed) == 1 and settings.file.endswith(".orig"))
    score_type = settings.choice("score_type", _RULES, "Sum" if adds else "GroupMin")
    rule = _RULES[score_type]

    def whole_task(points: Fraction) -> list[Subtask]:
        return [Subtask("tests", points, list(tests), rule, validator_arguments=(INPUT_FOR_VALIDATORS,))]

    if _PARAMETERS not in settings and score_type != "GroupThreshold":
        ruled = [dataclasses.replace(subtask, scoring=rule) for subtask in listed]
        return ruled or whole_task(settings.number("total_value", 100, 0, MOST_POINTS))
    if "n_input" not in settings or "score_type" not in settings:
        package.note(
            say(
                "{name}: “score_type_parameters” is used, though CMS ignores it "
                "without “score_type” and “n_input”.",
                name=settings.file,
            )
        )
    if rule == "each" and isinstance(settings.values[_PARAMETERS], str):
        return whole_task(settings.number(_PARAMETERS, 0, 0, MOST_POINTS) * len(tests))

    entries = _entries(package, settings, needs_threshold=score_type == "GroupThreshold")
    subtasks = []
    for place, (entry, own) in enumerate(zip(entries, _selections(entries, tests), strict=True)):
        plain = Subtask(str(place + 1), Fraction(), validator_arguments=(INPUT_FOR_VALIDATORS,))
        subtasks.append(
            dataclasses.replace(
                listed[place] if len(listed) == len(entries) else plain,
                points=entry.number("max_score", 0, 0, MOST_POINTS),
                tests=own,
                scoring=rule,
                threshold=entry.number("threshold", 0, 0) if score_type == "GroupThreshold" else None,
            )
        )
    return subtasks


def _entries(package: Package, settings: Settings, *, needs_threshold: bool) -> list[Settings]:
    wrong = settings.wrong(_PARAMETERS, say("a list of subtasks, such as [[40, 3], [60, 7]]"))
    listed = settings.values.get(_PARAMETERS)
    if not isinstance(listed, list):
        raise wrong
    entries = []
    for place, each in enumerate(listed, 1):
        values = dict(zip(_GROUP_KEYS, each, strict=False)) if isinstance(each, list) else each
        if not isinstance(values, dict) or any(
            values.get(key) is None for key in _GROUP_KEYS[: 2 + needs_threshold]
        ):
            raise wrong
        entries.append(Settings(settings.file, values, f"{_PARAMETERS}.{place}."))
        review_keys(package, entries[-1], _GROUP_KEYS, idle=("always_show_testcases",))
    return entries


def _selections(entries: Sequence[Settings], tests: Sequence[str]) -> list[list[str]]:
    """Each subtask's tests, from a count, a pattern or a list. Counts follow the order of the names."""
    given = [entry.values["testcases"] for entry in entries]
    if not all(isinstance(each, str) and re.fullmatch(r"0|[1-9][0-9]{0,8}", each) for each in given):
        return [_selected(entry, tests) for entry in entries]
    selections, left = [], sorted(tests)
    for count in map(int, map(str, given)):
        if count > len(left):
            raise InputError(
                say(
                    "{name}: the subtasks take more tests than the {count} that there are.",
                    name=entries[0].file,
                    count=len(tests),
                )
            )
        selections.append(left[:count])
        del left[:count]
    return selections


def _selected(entry: Settings, tests: Sequence[str]) -> list[str]:
    pattern = entry.values["testcases"]
    if not isinstance(pattern, str):
        return texts(entry, "testcases")
    try:
        return list(filter(re.compile(pattern).match, tests))
    except (re.error, OverflowError, RecursionError) as error:
        raise entry.wrong("testcases", say("a regular expression")) from error
