"""Judges one source against one problem: compile, run, check, score."""

import dataclasses
import functools
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from checkers.messages import NOTHING, Message
from judge.checking import VERDICTS, check_output
from judge.compiling import Program
from judge.endings import Ending, failure_of
from judge.engine import Engine
from judge.languages import Source
from judge.problem import Group, Problem, Test
from judge.sandbox import Limits, Run, Stop, cores
from judge.scoring import RULES
from judge.text import readable
from judge.verdicts import Verdict

# A run that ends this little over the time limit gets a second try: the machine may have been noisy.
_SECOND_TRY_FACTOR = 1.1
_EXCERPT_CHARACTERS = 2000


@dataclass(frozen=True)
class TestResult:
    """Of the texts, only `hint` is safe to show for a secret test. `output` and `errors` are for samples."""

    name: str
    group: str
    verdict: Verdict
    cpu_ms: int = 0
    wall_ms: int = 0
    memory_kib: int = 0
    message: Message = NOTHING
    hint: Message = NOTHING
    output: str = ""
    errors: str = ""


@dataclass(frozen=True)
class Grade:
    verdict: Verdict
    max_score: Fraction
    group_scores: dict[str, Fraction]
    tests: tuple[TestResult, ...]
    compile_output: str
    message: Message = NOTHING

    @property
    def score(self) -> Fraction:
        return sum(self.group_scores.values(), Fraction())

    def verdict_of(self, group: str) -> Verdict:
        return (
            _overall([result for result in self.tests if result.group == group])
            if self.tests
            else self.verdict
        )


@cores.staying()
def grade(
    engine: Engine, problem: Problem, source: Source, on_result: Callable[[TestResult], None] | None = None
) -> Grade:
    compilation = engine.compile(source)
    if compilation.program is None:
        return Grade(Verdict.CE, problem.max_score, {}, (), compilation.output, compilation.message)

    results: list[TestResult] = []
    scores = {}
    for group in problem.groups:
        rule = RULES[group.scoring]
        passed: list[bool] = []
        for test in group.tests:
            if passed and not passed[-1] and rule.stops_at_failure:
                result = TestResult(test.name, group.name, Verdict.SKIPPED)
            else:
                result = _grade_test(engine, problem, group, test, compilation.program)
            passed.append(result.verdict is Verdict.AC)
            results.append(result)
            if on_result:
                on_result(result)
        scores[group.name] = group.points * rule.share(passed)

    return Grade(_overall(results), problem.max_score, scores, tuple(results), compilation.output)


def _overall(results: list[TestResult]) -> Verdict:
    failures = [result.verdict for result in results if result.verdict is not Verdict.AC]
    # With a test unjudged the score is unknown, whatever failed before it.
    return Verdict.JE if Verdict.JE in failures else next(iter(failures), Verdict.AC)


def _grade_test(engine: Engine, problem: Problem, group: Group, test: Test, program: Program) -> TestResult:
    language = program.toolchain.language
    with _timed_run(engine, program, problem.limits(language), test) as run:
        ending = failure_of(run, program)
        if ending is None:
            checked = check_output(problem, test, run.output)
            ending = Ending(VERDICTS[checked.outcome], checked.message, checked.hint)
        output = errors = ""
        if group.samples:
            run.output.seek(0)
            output = readable(run.output.read(4 * _EXCERPT_CHARACTERS + 4), _EXCERPT_CHARACTERS)
            errors = readable(run.errors, _EXCERPT_CHARACTERS, keep_end=True)
    return TestResult(
        name=test.name,
        group=group.name,
        verdict=ending.verdict,
        cpu_ms=round(run.cpu_seconds * 1000),
        wall_ms=round(run.wall_seconds * 1000),
        memory_kib=run.memory_kib,
        message=ending.message,
        hint=ending.hint,
        output=output,
        errors=errors,
    )


def _timed_run(engine: Engine, program: Program, limits: Limits, test: Test) -> Run:
    lenient = _lenient(limits)
    run = engine.run(program, lenient, test.input)
    if run.interrupted:
        run.output.close()
        run = engine.run(program, lenient, test.input)
    if run.stop is Stop.NONE and run.cpu_seconds > limits.cpu_seconds:
        run, slower = sorted(
            (run, engine.run(program, lenient, test.input)), key=lambda each: each.cpu_seconds
        )
        slower.output.close()
        if run.cpu_seconds > limits.cpu_seconds:
            return dataclasses.replace(run, stop=Stop.CPU)
    return run


@functools.lru_cache(maxsize=1)
def _lenient(limits: Limits) -> Limits:
    return dataclasses.replace(limits, cpu_seconds=limits.cpu_seconds * _SECOND_TRY_FACTOR)
