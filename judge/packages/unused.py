"""Never in silence: names the files that seem to matter and that a package's reader has not opened."""

import dataclasses
import posixpath
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import IO

from checkers.messages import Message, say
from judge.errors import InputError
from judge.packages.members import Member, reading, without_wrapper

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
_SETTINGS_BYTES = 64 << 10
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


def refuse_what_judges(members: Sequence[Member]) -> None:
    """For files with no format's marks. Comparing their outputs word by word could give wrong verdicts."""
    found = defaultdict(list)
    for member in without_wrapper(members):
        sort = _sort_of(member.name)
        # Subtasks as the IOI publishes them are read with plain tests too.
        if sort == "settings" and ("subtasks/" in member.name.lower() or not _sets_the_judging(member)):
            continue
        found[sort].append(member.name)
    reasons = [
        reason
        for reason in (
            found["settings"]
            and say("These look like limits or scoring: {names}.", names=_listed(found["settings"])),
            found["checker"] and say("These look like a checker: {names}.", names=_listed(found["checker"])),
            found["grader"] and say("These look like a grader: {names}.", names=_listed(found["grader"])),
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
    named = {sort: _listed(names) for sort, names in found.items() if sort}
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
    if _NO_STATEMENT.fullmatch(name) or name.endswith("testlib.h"):
        return None
    return next((sort for sort, pattern in _PATTERNS if pattern.fullmatch(name)), None)


def _sets_the_judging(member: Member) -> bool:
    with reading(member.name), member.open() as file:
        # Without its zero bytes, UTF-16 reads as ASCII.
        text = file.read(_SETTINGS_BYTES).replace(b"\0", b"")
    return bool(
        _SETS_THE_JUDGING.search(text) or _SETS_THE_JUDGING.search(posixpath.basename(member.name).encode())
    )


def _listed(names: Sequence[str]) -> str:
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
    return ", ".join(shown[:_MOST_NAMED]) + ", …" * (len(shown) > _MOST_NAMED)
