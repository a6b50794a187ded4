"""Chooses the solutions whose word counts, for a problem that was not prepared for a search."""

from collections.abc import Iterator

from checkers.messages import say
from judge.building.inclusion import compile_as_judged
from judge.engine import Engine
from judge.engine.compiling import Program
from judge.errors import InputError
from judge.explaining.budget import Allowance, Budget
from judge.kinds.running import TestRunner
from judge.languages import Source
from judge.problem import Problem
from judge.verdicts import Verdict

_PROVING = Allowance(most_runs=200, seconds=3, least_runs=10, most_seconds=10)


def accepted(problem: Problem) -> list[Source]:
    """The jury's solutions that must pass every test."""
    return [
        each.source
        for each in problem.solutions
        if each.expected is Verdict.AC
        and not (each.partial or each.tolerated or each.scores)
        and (not problem.strict or each.expected_when_strict is Verdict.AC)
    ]


def trusted(engine: Engine, problem: Problem) -> Iterator[tuple[Source, Program]]:
    """Those that run here: the problem's reference, and then the others, the quickest to start first."""
    others = sorted(accepted(problem), key=lambda source: source.language.time_factor)
    return _running(engine, problem, [*filter(None, [problem.reference]), *others])


def witnesses(engine: Engine, problem: Problem) -> Iterator[Program]:
    """All but the reference. Slow languages come first, since they compile at once and notice a bad index."""
    others = [each for each in accepted(problem) if each != problem.reference]
    others.sort(key=lambda source: -source.language.time_factor)
    return (program for _, program in _running(engine, problem, others))


def _running(engine: Engine, problem: Problem, sources: list[Source]) -> Iterator[tuple[Source, Program]]:
    for source in {source.identity(): source for source in sources}.values():
        if engine.self_test(source.language).toolchain and (
            program := compile_as_judged(engine, problem, source).program
        ):
            yield source, program


def compiled(engine: Engine, problem: Problem, source: Source) -> Program:
    compilation = compile_as_judged(engine, problem, source)
    if compilation.program is None:
        reason = say("{cause}\n{output}", cause=compilation.message, output=compilation.output)
        raise InputError(say("{name} does not compile.", name=source.name), reason)
    return compilation.program


def prove(engine: Engine, problem: Problem, reference: Source) -> None:
    """Raises if it gets a test wrong. It may be slow, so the smallest tests are tried, for a few seconds."""
    runner, budget = (
        TestRunner(engine, problem, compiled(engine, problem, reference)),
        Budget(engine, _PROVING),
    )
    for test in sorted(problem.tests(), key=lambda test: test.input.stat().st_size):
        attempt = runner.attempt(test)
        attempt.run.output.close()
        if (verdict := attempt.checked.verdict) in (Verdict.WA, Verdict.RTE):
            raise InputError(
                say(
                    "{name} cannot be the reference: it gets {verdict} on the test {test}.",
                    name=reference.name,
                    verdict=str(verdict),
                    test=test.name,
                )
            )
        budget.runs += 1
        if budget.is_spent or verdict is not Verdict.AC:
            return
