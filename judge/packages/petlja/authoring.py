"""The layout that authors keep for the petljapub tool: ID-st.md, with solutions and a generator beside it."""

import dataclasses
import posixpath
import re
from collections.abc import Mapping
from pathlib import Path

from checkers.messages import say
from judge.engine import Engine
from judge.errors import InputError
from judge.languages import Source
from judge.packages.generating import generate_files
from judge.packages.headers import missing_headers, program_with_headers
from judge.packages.kattis.package import Package
from judge.packages.kattis.programs import skipping
from judge.packages.kattis.settings import Settings
from judge.packages.listings import sections, text_member
from judge.packages.members import Member
from judge.packages.pairs import Pair
from judge.packages.petlja.statement import Statement
from judge.problem import Problem, Solution
from judge.progress import Progress
from judge.verdicts import Verdict

STATEMENT_ENDING = "-st.md"
_HEADER = "tgen.hpp"
_BUILT = "_build/testcases/generated"
_UNWRITTEN = re.compile(r"void gen_test\([^)]*\)\s*\{\s*\}|def gen_test\([^)]*\):\s*pass")
# The tool reports the gravest failure, and not the first. It knows no memory limit.
_STATUSES = {
    "OK": (Verdict.AC,),
    "TLE": (Verdict.TLE, Verdict.MLE),
    "WA": (Verdict.WA, Verdict.TLE),
    "RTE": (Verdict.RTE, Verdict.WA, Verdict.TLE, Verdict.MLE),
}
_PYTHON_DRIVER = """\
import random, sys
random.seed(0)
import _generator
for number in range(1, _generator.test_count + 1):
    with open(f"{sys.argv[1]}_{number:02d}.in", "w") as test:
        _generator.gen_test(number, test)
"""


def authored_tests(
    engine: Engine, package: Package, statement: Statement, folder: Path, progress: Progress
) -> list[Pair]:
    """The crafted tests and then the generated ones, as on Petlja. Answers may be absent."""
    crafted = statement.settings.text("crafted-dir").replace("\\", "/")
    tests = _pairs("crafted", package.under(posixpath.normpath(crafted or "testcases")))
    if crafted and not tests:
        raise InputError(
            say("{name} holds no tests. Name them 1.in, 1.out, 2.in and so on.", name=crafted[:200])
        )
    generated = package.under(_BUILT)
    if generated:
        package.note(say("The generated tests are taken from {name}, and are not made again.", name=_BUILT))
    elif generator := _generator(package, statement.name.removesuffix(STATEMENT_ENDING)):
        progress(say("Generating the tests"), 0, 1)
        # One run writes all the tests, since each goes on from the random numbers of the last.
        generated = generate_files(engine, generator, ["test", "."], b"", "test_*.in", folder / "generated")
    return tests + _pairs("generated", generated)


def example_tests(statement: Statement, *, regular_only: bool) -> list[Pair]:
    examples = [each for each in statement.examples if each.regular or not regular_only]
    files = {}
    for number, example in enumerate(examples, 1):
        for name, text in ((f"{number:04d}.in", example.input), (f"{number:04d}.out", example.output)):
            files[name] = text_member(f"{statement.name}/{name}", text)
    return _pairs("example", files)


def _pairs(kind: str, files: Mapping[str, Member]) -> list[Pair]:
    """In the tool's order, which is that of the names as text."""
    inputs = sorted(name for name in files if name.endswith(".in") and "/" not in name)
    answers = {name[:-3]: each for name, each in sorted(files.items()) if name.endswith((".ans", ".out"))}
    return [
        Pair(f"{kind}-{number:02d}", files[name], answers.get(name.removesuffix("in")))
        for number, name in enumerate(inputs, 1)
    ]


def _generator(package: Package, task: str) -> Source | None:
    member = package.files.get(f"{task}-tgen.cpp") or package.files.get(f"{task}-tgen.py")
    if member is None:
        return None
    own = Path(__file__).with_name(_HEADER).read_text("utf-8")
    source = program_with_headers(package, member, spare={_HEADER: own})
    if _UNWRITTEN.search(source.text):
        return None
    if not source.language.links_sources:
        return dataclasses.replace(source, text=_PYTHON_DRIVER, library={"_generator.py": source.text})
    if lacking := sorted(name for name in missing_headers(source) if name.startswith("tgen")):
        raise InputError(
            say(
                "{name} includes {header}. Copy the files of petljapub's data/tgen folder beside it.",
                name=member.name,
                header=lacking[0],
            )
        )
    if source.library.get(_HEADER, "").startswith(own.partition("\n")[0]):
        package.note(
            say(
                "The package has no tgen.hpp, so Sudija's own is used, and the random tests differ from "
                "Petlja's. To get the same tests, copy tgen.hpp from petljapub beside {name}.",
                name=member.name,
            )
        )
    return source


def with_solutions(package: Package, statement: Statement, problem: Problem, *, scored: bool) -> Problem:
    """ex0 makes the answers. Expected scores mean something only if the package is `scored`."""
    task = statement.name.removesuffix(STATEMENT_ENDING)
    endings = [ending for ending in ("cpp", "py", "cs") if f"{task}.{ending}" in package.files]
    unlisted = Settings(statement.name, {"name": "ex0", "lang": [*endings] or "cpp"})
    solutions, references = [], []
    for entry in sections(statement.settings, "solutions") or [unlisted]:
        name = entry.text("name")
        expected, *tolerated = _STATUSES[entry.choice("expected-status", _STATUSES, "OK")]
        score = entry.number("expected-score", 0)
        scores = (score, score) if scored and "expected-score" in entry else None
        for ending in sorted(entry.words("lang"), key=lambda ending: ending != "cpp"):
            path = task + f"-{name}" * (name != "ex0") + f".{ending}"
            with skipping(package):
                if path not in package.files:
                    raise InputError(say("The package has no file {name}.", name=path[:200]))
                source = program_with_headers(package, package.files[path])
                if problem.function_graders and source.language.id not in problem.function_graders:
                    package.note(say("{name} is left out: its language has no grader.", name=path))
                    continue
                partial = bool(scores) and score < problem.max_score
                solutions.append(
                    Solution(source, expected, tolerated=tuple(tolerated), partial=partial, scores=scores)
                )
                references += [source] * (name == "ex0")
    return dataclasses.replace(problem, solutions=tuple(solutions), reference=next(iter(references), None))
