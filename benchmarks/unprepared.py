"""How often the solutions of real packages get a failing case, with no generator and contestants' rules."""

import dataclasses
import shutil
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from judge.engine import Engine
from judge.errors import InputError, JudgeError
from judge.explaining import explain, kind_obstacle, references
from judge.explaining.examining import FAILURES
from judge.explaining.oracle import CACHED
from judge.jury import Validators
from judge.languages import Source
from judge.packages import open_problem
from judge.problem import Problem

SOLUTIONS: dict[str, Callable[[Problem], list[Source]]] = {
    "wrong": lambda problem: [each.source for each in problem.solutions if each.expected in FAILURES],
    "accepted": references.accepted,
}

_SECONDS, _SHORT_BYTES = 30, 500
_WITH, _WITHOUT = "as packaged", "no validators"


@dataclass(frozen=True)
class _Result:
    """`is_valid` is None where the package has no validator to mark the case."""

    seconds: float
    case: bytes | None = None
    is_valid: bool | None = None
    remark: str = ""


def measure(folder: Path, which: str, contests: Sequence[str]) -> None:
    results: dict[str, list[_Result]] = {_WITH: [], _WITHOUT: []}
    with Engine(folder) as engine:
        for problem in _problems(engine, contests):
            for source in SOLUTIONS[which](problem):
                for way in results if problem.validators else [_WITH]:
                    if which == "wrong":
                        # Their time counts, so they find no answer in the cache.
                        shutil.rmtree(engine.cache.path(CACHED, ""), ignore_errors=True)
                    result = search(engine, problem, source, validated=way == _WITH)
                    results[way].append(result)
                    print(f"{problem.slug}/{source.name}, {way}: {told(result)}", flush=True)
    for way, each in results.items():
        shown = [result for result in each if result.case is not None]
        timely = [result.case or b"" for result in shown if result.seconds <= _SECONDS]
        print(
            f"{way}: {len(each)} solutions, {len(shown)} cases, {len(timely)} within {_SECONDS} s,",
            f"{sum(len(case) <= _SHORT_BYTES for case in timely)} of those within {_SHORT_BYTES} bytes,",
            f"{sum(result.is_valid is False for result in shown)} invalid",
        )


def _problems(engine: Engine, contests: Sequence[str]) -> Iterator[Problem]:
    for package in sorted(path.parent for each in contests for path in Path(each).rglob("problem.yaml")):
        try:
            with open_problem(engine, str(package)) as problem:
                if not kind_obstacle(problem.interactor, problem.kind):
                    yield dataclasses.replace(problem, generator=None, generator_calls=())
        except (InputError, JudgeError) as error:
            print(f"{package.name} does not import: {str(error)[:200]}")


def search(engine: Engine, problem: Problem, source: Source, *, validated: bool) -> _Result:
    start = time.perf_counter()
    try:
        found = explain(engine, problem if validated else dataclasses.replace(problem, validators=()), source)
    except (InputError, JudgeError) as error:
        return _Result(time.perf_counter() - start, remark=str(error)[:200])
    seconds = time.perf_counter() - start
    if found.case is None:
        return _Result(seconds, remark=str(found.message))
    return _Result(seconds, found.case.input, _is_valid(engine, problem, found.case.input))


def _is_valid(engine: Engine, problem: Problem, given: bytes) -> bool | None:
    if not problem.validators:
        return None
    validators, groups = Validators(engine, problem), {test.validator_arguments for test in problem.tests()}
    with engine.cache.temporary() as folder:
        (folder / "input").write_bytes(given)
        return any(not validators.objection(folder / "input", "input", arguments) for arguments in groups)


def told(result: _Result) -> str:
    if result.case is None:
        return f"{result.seconds:.1f} s, nothing. {result.remark}"
    mark = "INVALID " * (result.is_valid is False)
    return f"{result.seconds:.1f} s, {mark}{len(result.case)} bytes: {result.case[:80]!r}"
