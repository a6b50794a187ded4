"""Reads the tasks of Petlja, where Serbia's competitions are held, as archived or as authored."""

import dataclasses
import posixpath
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from checkers.messages import say
from judge.engine import Engine
from judge.errors import InputError
from judge.packages.cms.settings import flag, review_keys
from judge.packages.copying import Copier
from judge.packages.formats import Format, folders_with
from judge.packages.generating import make_answers
from judge.packages.headers import program_with_headers, require_testlib
from judge.packages.kattis.package import Package
from judge.packages.kattis.settings import Settings
from judge.packages.listings import attached, note_memory_limit, note_time_limit, text_member
from judge.packages.members import Member
from judge.packages.pairs import Pair, find_pairs
from judge.packages.petlja import authoring
from judge.packages.petlja.graders import HEADERS, grader_folders, read_graders
from judge.packages.petlja.scoring import with_scoring
from judge.packages.petlja.statement import Example, Statement, read_statement
from judge.packages.public_files import PublicFiles
from judge.problem import Group, OutputOnly, Problem, Protocol, Test
from judge.progress import Progress, silent

_STATEMENT, _SCORING = "statement.md", "scoring.yaml"
_USED = ("title", "timelimit", "memlimit", "lang", "output-only", "crafted-dir", "solutions", "gcc-flags")
_FOR_PEOPLE = ("owner", "origin", "author", "authors", "tags", "status", "status-date", "status-od")
_HARMLESS_FLAG = re.compile(r"-(?:static|O\w*|std=\S+|lm|W\S+|pipe|g|s)")
_DECIMAL = re.compile(rb"(?<!\S)-?[0-9]+\.[0-9]+(?!\S)")
_LARGEST_EXAMPLE = 1 << 16


def read(
    engine: Engine, members: Sequence[Member], slug: str, folder: Path, progress: Progress = silent
) -> Problem:
    package = Package(members)
    authored = [
        name for name in package.files if name.endswith(authoring.STATEMENT_ENDING) and "/" not in name
    ]
    if len(authored) > 1:
        raise InputError(
            say(
                "{first} and {second} look like different problems. Import one at a time.",
                first=authored[0],
                second=authored[1],
            )
        )
    statement = read_statement(package, authored[0] if authored else _STATEMENT)
    task = statement.name.removesuffix(authoring.STATEMENT_ENDING) if authored else ""
    problem = _with_programs(
        engine, package, statement, task, _plain_problem(package, statement, slug), folder
    )

    scoring = f"{task}-{_SCORING}" if f"{task}-{_SCORING}" in package.files else _SCORING
    if authored:
        pairs = authoring.authored_tests(engine, package, statement, folder, progress)
        # A plain scoring.yaml is the contest's own, and numbers only the contest's tests.
        if _SCORING not in package.files or scoring != _SCORING:
            pairs = _after_examples(statement, pairs, numbered=scoring in package.files)
    else:
        pairs = _archived_tests(package, problem)
    if not pairs:
        raise InputError(say("{name} holds no tests. Name them 1.in, 1.out, 2.in and so on.", name=slug))
    tests = _copied(package, pairs, folder, progress)
    if authored:
        unscored = dataclasses.replace(problem, groups=(Group("", problem.max_score, tuple(tests.values())),))
        make_answers(engine, authoring.with_solutions(package, statement, unscored, scored=False), progress)

    samples = {} if isinstance(problem.kind, OutputOnly) else _examples_among(tests, statement.examples)
    problem = with_scoring(engine, package, problem, scoring, tests, samples)
    if authored:
        problem = authoring.with_solutions(package, statement, problem, scored=scoring in package.files)
    if not problem.checker_programs and any(map(_has_decimals, tests.values())):
        problem = _for_decimals(package, problem, authored=bool(authored))
    public = PublicFiles(folder, engine, package.note)
    markdown = public.mended(statement.markdown(list(samples.values())), statement.name, package.files)
    statements = {statement.language: markdown} if markdown.strip() else {}
    return dataclasses.replace(
        problem, statements=statements, pictures=public.paths, notes=tuple(package.notes)
    )


def _plain_problem(package: Package, statement: Statement, slug: str) -> Problem:
    """The title, the kind and the limits."""
    settings = statement.settings
    review_keys(package, settings, _USED, _FOR_PEOPLE)
    for option in settings.words("gcc-flags"):
        if not _HARMLESS_FLAG.fullmatch(option):
            raise settings.unsupported("gcc-flags", option)
        package.note(
            say("{name}: Sudija compiles with its own flags, and not with gcc-flags.", name=settings.file)
        )

    by_folder = re.sub(r"^\d+[a-z]?[ _-]+", "", slug).replace("_", " ")
    title = (
        settings.text("title")
        or Settings.read(package, "task.yaml").text("title")
        or by_folder[:1].upper() + by_folder[1:]
    )
    problem = Problem(
        slug, {statement.language: title[:200]}, (), protocol=Protocol.PETLJA, time_allowances=False
    )
    seconds, memory = settings.number("timelimit", 1, 0, 600), settings.number("memlimit", 64, 0, 65536)
    seems_so = (statement.says_output_only or not seconds) and not package.under("grader")
    if flag(settings, "output-only", default=seems_so):
        package.note(
            say("This is read as an output-only task, so contestants send outputs, and no limits apply.")
        )
        return dataclasses.replace(problem, kind=OutputOnly())
    if "timelimit" not in settings or not seconds:
        note_time_limit(package, 1)
    if "memlimit" not in settings or not memory:
        note_memory_limit(package, 64)
    return dataclasses.replace(
        problem, time_limit=float(seconds or 1), memory_limit=max(1, round(memory or 64))
    )


def _with_programs(
    engine: Engine, package: Package, statement: Statement, task: str, problem: Problem, folder: Path
) -> Problem:
    """The checker, the graders, and the files for contestants."""
    member = package.files.get(f"{task}-check.cpp") or package.files.get("checker.cpp")
    checkers = (program_with_headers(package, member),) if member else ()
    for checker in checkers:
        require_testlib(engine, checker)
    folders = grader_folders(package)
    if main := package.files.get(f"{task}-main.cpp"):
        headers = {
            name: each for name, each in package.files.items() if name.endswith(HEADERS) and "/" not in name
        }
        folders.append(
            {"main.cpp": main} | {name: each for name, each in headers.items() if name in package.text(main)}
        )
    graders, templates = read_graders(package, folders, statement.text)

    headers = {
        name: text_member(name, text)
        for each in graders.values()
        for name, text in each.public.items()
        if name.endswith(HEADERS)
    }
    attachments = attached(headers | package.under("attachments"), folder)
    return dataclasses.replace(
        problem,
        checker_programs=checkers,
        function_graders=graders,
        templates=templates,
        attachments=attachments,
    )


def _archived_tests(package: Package, problem: Problem) -> list[Pair]:
    beside = (
        each for name, each in package.files.items() if "/" not in name and name.endswith((".in", ".out"))
    )
    pairs, others = find_pairs(list(package.under("testcases").values()) or list(beside), "testcases")
    for name in others:
        package.note(say("{name} is not named like a test, and is left out.", name=name))
    # The checker of an output-only task may need no answers.
    optional = isinstance(problem.kind, OutputOnly) and problem.checker_programs
    if not optional and (lone := next((pair for pair in pairs if not pair.answer), None)):
        raise InputError(say("{name} has no answer file beside it.", name=lone.input.name))
    numbers = [int(pair.name) for pair in pairs if re.fullmatch(r"[0-9]{1,4}", pair.name)]
    if gaps := sorted(set(range(1, max(numbers, default=0))) - set(numbers)):
        package.note(say("The tests' numbers skip {numbers}.", numbers=", ".join(map(str, gaps))[:200]))
    return [dataclasses.replace(pair, answer=pair.answer or text_member("no answer", "")) for pair in pairs]


def _after_examples(statement: Statement, pairs: list[Pair], *, numbered: bool) -> list[Pair]:
    """Where a scoring file has `numbered` the tests, they must be just those that the tool makes."""
    examples = authoring.example_tests(statement, regular_only=numbered)
    known = [] if numbered else [pair.input for pair in pairs if pair.input.size <= _LARGEST_EXAMPLE]
    inputs = [member.read(_LARGEST_EXAMPLE).split() for member in known]
    return [each for each in examples if each.input.read(each.input.size).split() not in inputs] + pairs


def _copied(package: Package, pairs: Sequence[Pair], folder: Path, progress: Progress) -> dict[int, Test]:
    """By the number in their name, so that a lost test does not shift the others. Or else by place."""
    numbers = [int(pair.name) for pair in pairs if re.fullmatch(r"0*[1-9][0-9]{0,3}", pair.name)]
    if len(set(numbers)) < len(pairs):
        numbers = list(range(1, len(pairs) + 1))
    tests, copier = {}, Copier(folder)
    for number, pair in zip(numbers, pairs, strict=True):
        files = (
            copier.pair(pair.input, pair.answer)
            if pair.answer
            else (copier.copy(pair.input), folder / f"answer-{number}")
        )
        tests[number] = Test(pair.name, *files)
        progress(say("Reading the tests"), len(tests), len(pairs))
    package.notes += copier.finish()
    return tests


def _examples_among(tests: Mapping[int, Test], examples: Sequence[Example]) -> dict[int, Example]:
    """A test is a sample only if the statement shows both its input and its answer."""
    shown = {
        (tuple(each.input.encode().split()), tuple(each.output.encode().split())): each for each in examples
    }
    found = {}
    for number, test in tests.items():
        if max(test.input.stat().st_size, test.answer.stat().st_size) <= _LARGEST_EXAMPLE:
            key = tuple(test.input.read_bytes().split()), tuple(test.answer.read_bytes().split())
            if key in shown:
                found[number] = shown.pop(key)
    return found


def _has_decimals(test: Test) -> bool:
    with open(test.answer, "rb") as answer:
        return bool(_DECIMAL.search(answer.read(_LARGEST_EXAMPLE)))


def _for_decimals(package: Package, problem: Problem, *, authored: bool) -> Problem:
    if authored:
        package.note(
            say("A number with decimals may differ from the answer by one in the answer's last decimal.")
        )
        return dataclasses.replace(problem, checker="decimals")
    package.note(say("The answers have decimals and there is no checker, so they must be printed exactly."))
    return problem


def _roots(members: Sequence[Member]) -> set[str]:
    inputs = {posixpath.dirname(each.name) + "/" for each in members if each.name.endswith(".in")}
    statements, scorings = folders_with(members, _STATEMENT), folders_with(members, _SCORING)
    archived = {root for root in statements | scorings if root + "testcases/" in inputs}
    flat = {root for root in scorings if (root or "/") in inputs or root in statements}
    authored = {each.name for each in members if each.name.endswith(authoring.STATEMENT_ENDING)}
    return archived | flat | {name[: name.rfind("/") + 1] for name in authored}


FORMAT = Format(
    say("Read as a Petlja task."), _roots, read, lambda _root: ("tgen.hpp", "tgen-graph.hpp", "tgen-geom.hpp")
)
