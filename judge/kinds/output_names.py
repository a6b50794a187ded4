"""Tells which test each uploaded output is for, by the names that people really give such files."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Protocol

from checkers.messages import say
from judge.errors import InputError
from judge.problem import Problem
from judge.text import first_few

_ENDINGS = re.compile(r"(\.(txt|out|ans|sol|res|output|izlaz))+$")
_OUTPUT_WORDS = r"output|out|izlaz|излаз|answer|ans|re[sš]enje|решење"
_PREFIX = re.compile(rf"^({_OUTPUT_WORDS})[-_. ]*(?=.)")
_MARKED = re.compile(rf"(?<![^\W\d_])({_OUTPUT_WORDS}|sol)(?![^\W\d_])")
_INPUT = re.compile(r"(?<![^\W\d_])(in|inp|input|ulaz|улаз)(?![^\W\d_])")
# A browser or a file manager adds these to a second file of one name.
_COPY = re.compile(r" ?\(\d+\)| - (copy|kopija)")
_OTHER_ENDING = re.compile(r"\.(?!(txt|out|ans|sol|res|output|izlaz|dat|\d+[a-z]?|out?\d+)$)[^.]*$")


class _Test(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def input(self) -> object: ...
    @property
    def answer(self) -> object: ...


def distinct_names(tests: Iterable[_Test]) -> list[str]:
    """A test that several groups share has a name in each, and is asked for under the first."""
    first: dict[object, str] = {}
    for test in tests:
        first.setdefault((test.input, test.answer), test.name)
    return list(first.values())


def for_every_name(problem: Problem, outputs: Mapping[str, Path]) -> dict[str, Path]:
    """An output counts for its test in every group that shares the test."""
    if not outputs:
        return {}
    tests = list(problem.tests())
    sent = {(test.input, test.answer): outputs[test.name] for test in tests[::-1] if test.name in outputs}
    shared = {test.name: sent[key] for test in tests if (key := (test.input, test.answer)) in sent}
    return shared | dict(outputs)


def assign(tests: Sequence[str], files: Sequence[str]) -> tuple[dict[str, str], list[str]]:
    """The file for each test that has one, and the files that are for no test.

    A file goes by its whole name, such as 03.out or output_03.txt, or else by the numbers in it.
    """
    readings: list[Callable[[str], object]] = [
        _plain,
        lambda name: _plain(name).rpartition("/")[2],
        lambda name: _PREFIX.sub("", _plain(name).rpartition("/")[2]),
        _numbers,
        lambda name: _numbers(name)[-1:],
    ]
    indexes = [(reading, _index(tests, reading)) for reading in readings]
    claims: defaultdict[str, list[str]] = defaultdict(list)
    for file in filter(_may_be_output, files):
        found = (index.get(reading(file)) for reading, index in indexes)
        if len(matches := next(filter(None, found), [])) == 1:
            claims[matches[0]].append(file)
        elif len(tests) == len(files) == 1 and not _numbers(file):
            claims[tests[0]].append(file)

    taken = {test: _one_of(test, claims[test]) for test in tests if test in claims}
    if not taken:
        raise InputError(
            say(
                "No file is named after a test: {files}. Name the outputs like {example}.",
                files=first_few(files),
                example=f"{tests[-1].rpartition('/')[2] if tests else 1}.out",
            )
        )
    used = set(taken.values())
    return taken, [file for file in files if file not in used]


def _one_of(test: str, rivals: list[str]) -> str:
    """Beside 1.out, 1.txt is likelier a note or the input."""
    marked = [file for file in rivals if _MARKED.search(_own_name(file))] or rivals
    if len(marked) > 1:
        raise InputError(
            say(
                "{first} and {second} are both outputs for the test {test}. Send one.",
                first=marked[0],
                second=marked[1],
                test=test,
            )
        )
    return marked[0]


def _index(tests: Sequence[str], reading: Callable[[str], object]) -> dict[object, list[str]]:
    index = defaultdict(list)
    for test in tests:
        if key := reading(test):
            index[key].append(test)
    return index


def _may_be_output(file: str) -> bool:
    """People pack their programs and the inputs along."""
    folder, name = ["", *re.split(r"[/\\]", file.casefold())][-2:]
    is_input = (_INPUT.search(name) or _INPUT.fullmatch(folder.rstrip("s"))) and not _MARKED.search(name)
    return not is_input and not _OTHER_ENDING.search(_COPY.sub("", name))


def _own_name(file: str) -> str:
    return re.split(r"[/\\]", file)[-1].casefold()


def _plain(name: str) -> str:
    return _ENDINGS.sub("", _COPY.sub("", name.casefold().replace("\\", "/")))


def _numbers(name: str) -> tuple[str, ...]:
    """Without leading zeros, and each with the letter that may follow it, as in 3a."""
    found = re.findall(r"(\d+)([a-z](?![a-z]))?", _plain(name).rpartition("/")[2])
    return tuple((digits.lstrip("0") or "0") + letter for digits, letter in found)
