"""Never in silence: names the files that seem to matter and that a package's reader has not opened."""

import dataclasses
import posixpath
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import IO

from checkers.messages import Message, say
from judge.errors import InputError
from judge.packages import naming
from judge.packages.members import Member, is_of_a_tool, reading, without_wrapper
from judge.problem import OutputOnly, Problem
from judge.text import first_few

_CODE = r"(\.(c|cc|cpp|cxx|h|hpp|pas|dpr|pp|py|java|kt|cs|rs|go|js|rb|sh|exe|jar))"
_CHECKERS = r"check(er)?|chk|[cč]eker|correttore|spj|scorer|verifier|comparator|compare|interactor|manager"
_SORTS = (
    (
        "checker",
        rf"(.*/)?(([^/]*[-_.])?({_CHECKERS})([-_.][^/.]*)?{_CODE}|{_CHECKERS}|[^/]*(chk|checker){_CODE})"
        rf"|(.*/)?(check|checkers?|cor|interactors?|output_validators?)/.*{_CODE}",
    ),
    ("grader", rf"(.*/)?(([^/]*[-_.])?(gre[j]?der|grader|stub)([-_.][^/.]*)?|graders?/.*){_CODE}"),
    (
        "settings",
        r".*\.(ya?ml|json|toml|xml|ini|conf|cfg|properties)"
        r"|(.*/)?(gen/(gen|cases\.gen)|(config|limits?|scoring|subtasks|points|bodovanje)(\.txt)?)",
    ),
    (
        "statement",
        r".*\.(pdf|tex|md|html?|docx?|odt|rtf)|(.*/)?(statement|problem|zadatak|tekst|postavka)[^/]*\.txt",
    ),
)
_PATTERNS = [(sort, re.compile(pattern, re.I)) for sort, pattern in _SORTS]
_NO_STATEMENT = re.compile(r"(.*/)?(readme|licen[cs]e|changelog|contributing)[^/]*", re.I)
_SETS_THE_JUDGING = re.compile(
    rb"limit|timeout|memory|subtask|score|scoring|points|checker|grader|interact|test_?cases|bodov|poen", re.I
)
# Other names may be those of a task: prime_check, compare, or stub, which is Serbian for a pillar.
_NAME_OF_THE_JURY = re.compile(r"check(er)?|chk|[cč]eker|correttore|spj|.*(interactor|gre?[aj]der).*", re.I)
_SURELY_THE_JURYS = re.compile(
    r"(?!sol|gen|att|public)([^/]*/)?((?P<checker>checker|chk|spj|correttore|interactor)|grader)" + _CODE,
    re.I,
)
_READS_THE_INPUT = re.compile(rb"\b(cin|scanf(_s)?|input|readln|ReadLine|Scanner|BufferedReader)\b", re.I)
_TAKES_FILES = re.compile(rb"testlib|\barg[sv]\s*\[\s*\w|sys\.argv|ParamStr|open\b|fstream|\bassign", re.I)
_RUNS_THE_TESTS = re.compile(rb"\*\.in\b|\bsubprocess\b|\bos\.system\b")
_READ_BYTES = 64 << 10
_MOST_NAMED, _MOST_IN_A_FOLDER = 8, 3


def watched(members: Sequence[Member]) -> tuple[list[Member], set[str]]:
    """The same members, and a set that fills with the identities of those that are opened."""
    opened: set[str] = set()

    def watch(member: Member) -> Member:
        def open_and_note() -> IO[bytes]:
            opened.add(member.identity)
            return member.open()

        return dataclasses.replace(member, open=open_and_note)

    return list(map(watch, members)), opened


def refuse_what_judges(members: Sequence[Member], slug: str) -> None:
    """For files with no format's marks. Comparing their outputs word by word could give wrong verdicts."""
    tests = [member.name for member in members if naming.role_of(member.name)]
    task_words = set(re.findall(r"[^\W\d_]+", " ".join([slug, *tests]).lower()))
    sorts = {
        member: sort
        for member in without_wrapper(members)
        if (sort := _sort_of(member.name)) and not naming.role_of(member.name)
    }
    # By stem, so that a solution's .exe goes with it.
    harmless = {
        _stem(member)
        for member, sort in sorts.items()
        if sort in ("checker", "grader") and _is_solution_or_script(member, sort, task_words)
    }
    found = defaultdict(list)
    for member, sort in sorts.items():
        if _sets_the_judging(member) if sort == "settings" else _stem(member) not in harmless:
            found[sort].append(member.name)
    reasons = [
        reason
        for reason in (
            found["settings"]
            and say("These look like limits or scoring: {names}.", names=listed(found["settings"])),
            found["checker"] and say("These look like a checker: {names}.", names=listed(found["checker"])),
            found["grader"] and say("These look like a grader: {names}.", names=listed(found["grader"])),
        )
        if reason
    ]
    if reasons:
        raise InputError(
            *reasons,
            say(
                "The files are in no format that is known here, and without those the verdicts could be"
                " wrong. Give the whole package as it was published. Or remove those files, import the tests,"
                " and then set the limits and add the programs on the problem's pages."
            ),
        )


def refuse_misplaced(
    members: Sequence[Member], opened: set[str], problem: Problem, notes: Sequence[Message]
) -> None:
    """A checker or a grader that was passed over, in a problem that is left without one."""
    said = "\n".join(map(str, notes))
    has_checker = problem.checker_programs or problem.interactor
    has_grader = problem.function_graders or problem.interactor or isinstance(problem.kind, OutputOnly)
    for member in members:
        found = _SURELY_THE_JURYS.fullmatch(member.name)
        if not found or member.identity in opened or posixpath.basename(member.name) in said:
            continue
        if not (has_checker if found["checker"] else has_grader):
            raise InputError(
                notes[0],
                say(
                    "{name} would not be used, and without it the verdicts could be wrong. Put it where "
                    "that format expects it, name it in the settings, or remove it.",
                    name=member.name,
                ),
            )


def notes_on(members: Sequence[Member], opened: set[str], notes: Sequence[Message]) -> list[Message]:
    """Leaves out what the reader's own `notes` name, and other forms of a file that was used."""
    said = "\n".join(map(str, notes))
    used = {posixpath.splitext(member.name)[0] for member in members if member.identity in opened}
    found = defaultdict(list)
    for member in members:
        stem, ending = posixpath.splitext(member.name)
        is_twin = stem in used and ending.lower() in ("", ".exe", ".jar", ".tex", ".html")
        if member.identity not in opened and not is_twin and member.name not in said:
            found[_sort_of(member.name)].append(member.name)
    named = {sort: listed(names) for sort, names in found.items() if sort}
    worded = (
        (
            "settings",
            say("Not used, though they look like settings: {names}.", names=named.get("settings", "")),
        ),
        (
            "checker",
            say("Not used, though they look like a checker: {names}.", names=named.get("checker", "")),
        ),
        ("grader", say("Not used, though they look like a grader: {names}.", names=named.get("grader", ""))),
        (
            "statement",
            say("Not used, though they look like a statement: {names}.", names=named.get("statement", "")),
        ),
    )
    return [note for sort, note in worded if sort in named]


def _sort_of(name: str) -> str | None:
    if _NO_STATEMENT.fullmatch(name) or name.endswith("testlib.h") or is_of_a_tool(name):
        return None
    return next((sort for sort, pattern in _PATTERNS if pattern.fullmatch(name)), None)


def _sets_the_judging(member: Member) -> bool:
    # Subtasks as the IOI publishes them are read with plain tests too.
    if "subtasks/" in member.name.lower():
        return False
    return bool(_SETS_THE_JUDGING.search(_stem(member).encode() + b" " + start_of(member)))


def _is_solution_or_script(member: Member, sort: str, task_words: set[str]) -> bool:
    """A grader reads the input as a solution does, so only the task's name tells the two apart."""
    text, stem = start_of(member), _stem(member)
    if sort == "checker" and member.name.endswith((".sh", ".py")) and _RUNS_THE_TESTS.search(text):
        return "interactor" not in stem
    if _NAME_OF_THE_JURY.fullmatch(stem) or _sort_of(posixpath.basename(member.name)) is None:
        return False
    if stem in task_words:
        return b"testlib" not in text
    return sort == "checker" and bool(_READS_THE_INPUT.search(text)) and not _TAKES_FILES.search(text)


def _stem(member: Member) -> str:
    return posixpath.splitext(posixpath.basename(member.name))[0].lower()


def start_of(member: Member) -> bytes:
    with reading(member.name), member.open() as file:
        # Without its zero bytes, UTF-16 reads as ASCII.
        return file.read(_READ_BYTES).replace(b"\0", b"")


def listed(names: Sequence[str]) -> str:
    """A folder that holds many of them stands for them all."""
    by_folder = defaultdict(list)
    for name in sorted(names, key=lambda name: (name.count("/"), name)):
        by_folder[name.partition("/")[0] if "/" in name else name].append(name)
    shown = [
        each
        for own in by_folder.values()
        for each in (
            own
            if len(own) <= _MOST_IN_A_FOLDER
            else [own[0], f"{posixpath.commonpath(own)}/… ({len(own) - 1})"]
        )
    ]
    return first_few(shown, _MOST_NAMED)
