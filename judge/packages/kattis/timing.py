"""The time limit: as the package stores it, or else from how long the jury's solutions take here."""

import dataclasses
import math
import re
from collections.abc import Sequence
from fractions import Fraction

from checkers.messages import say
from judge.building.inclusion import as_judged
from judge.engine import Engine
from judge.engine.cache import digest
from judge.engine.parallel import in_parallel
from judge.grading import grade
from judge.languages import Source
from judge.packages.kattis.metadata import Metadata
from judge.packages.kattis.package import Package
from judge.packages.kattis.settings import Settings
from judge.problem import Problem
from judge.progress import Progress
from judge.verdicts import Verdict

_INI = "domjudge-problem.ini"
_LARGEST_FILE = 64 << 10
_MEASURING_SECONDS = 30
_UNMEASURED = (Verdict.TLE, Verdict.CE, Verdict.JE)


def domjudge_settings(package: Package) -> Settings:
    text = package.text(package.files[_INI], _LARGEST_FILE) if _INI in package.files else ""
    pairs = (line.partition("=") for line in text.splitlines())
    return Settings(_INI, {key.strip(): value.strip().strip("'\"") or None for key, _, value in pairs})


def stored_limit(package: Package, metadata: Metadata, domjudge: Settings) -> Fraction | None:
    if metadata.time_limit:
        return metadata.time_limit
    settings = domjudge
    if member := package.files.get(".timelimit"):
        text = re.sub(r"#.*", "", package.text(member, _LARGEST_FILE))
        settings = Settings(member.name, {"timelimit": text.replace(",", ".")})
    return settings.number("timelimit", 0, 0.001, 3600) or None


def derived_limit(
    engine: Engine,
    package: Package,
    metadata: Metadata,
    problem: Problem,
    sources: Sequence[Source],
    progress: Progress,
) -> Fraction:
    roomy = dataclasses.replace(problem, time_limit=_MEASURING_SECONDS)
    content = _content(roomy)
    keys = [(key, source) for source in sources if (key := _key(engine, roomy, content, source))]

    def measure(own_engine: Engine, keyed: tuple[str, Source]) -> None:
        key, source = keyed
        result = grade(own_engine, roomy, source)
        allowed = roomy.limits(as_judged(own_engine, roomy, source).language).cpu_seconds
        slowest = max((test.cpu_ms for test in result.tests), default=0) * _MEASURING_SECONDS / allowed
        verdicts = dict.fromkeys((result.verdict, *(test.verdict for test in result.tests)))
        failures = [each for each in verdicts if each not in (Verdict.AC, Verdict.SKIPPED)]
        timings[key] = " ".join((str(int(slowest)), *failures)).encode()
        if Verdict.JE not in failures:
            own_engine.cache.write("timed-runs", key, timings[key])

    timings = {key: stored for key, _ in keys if (stored := engine.cache.read("timed-runs", key))}
    if new := [(key, source) for key, source in keys if key not in timings]:
        in_parallel(engine, measure, new, say("Timing the solutions"), progress)
    times, solved = [], False
    for key, source in keys:
        milliseconds, *failures = timings[key].decode().split()
        # A failure ends the judging early, so only one that is meant to fail may still bound the limit.
        spoiling = [each for each in failures if each in _UNMEASURED or source.name.startswith("accepted/")]
        if spoiling:
            verdict = Verdict(spoiling[0]).label
            package.note(
                say("{name} sets no time limit: it gets “{verdict}”.", name=source.name, verdict=verdict)
            )
        else:
            times.append((int(milliseconds), source.name))
            solved = solved or not failures
    if not solved:
        package.note(
            say("The package has no time limit, and no solution to derive one from. It is set to 1 s.")
        )
        return Fraction(1)
    slowest, name = max(times)
    steps = math.ceil(Fraction(slowest, 1000) * metadata.time_multiplier / metadata.time_resolution)
    limit = max(1, steps) * metadata.time_resolution
    package.note(
        say(
            "The time limit, {limit} s, is derived from {name}, which takes {slowest} ms here.",
            limit=f"{float(limit):g}",
            name=name,
            slowest=slowest,
        )
    )
    return limit


def _content(problem: Problem) -> str:
    """All that a run's time depends on, but for the solution. Test files are named by their content."""
    tests = [
        (
            *(test.input.name, test.answer.name, test.checker_arguments, test.arguments),
            [(name, path.name) for name, path in test.files],
        )
        for test in problem.tests()
    ]
    jury = (
        problem.kind,
        problem.checker_seconds,
        problem.checker_programs,
        problem.interactor,
        problem.grader,
    )
    return digest(repr((tests, problem.scoring(), jury, problem.memory_limit, problem.output_limit)))


def _key(engine: Engine, problem: Problem, content: str, source: Source) -> str | None:
    """None where the language is not installed."""
    judged = as_judged(engine, problem, source)
    toolchain = engine.self_test(judged.language).toolchain
    return digest(content, toolchain.identity(), judged.identity()) if toolchain else None
