"""Is a problem sound: are its tests valid, and do its solutions get the verdicts that they should?"""

import dataclasses
import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass

from checkers.messages import Message, say
from judge.building.inclusion import as_judged
from judge.engine import Engine
from judge.engine.parallel import in_parallel
from judge.grading import Grade, Runs, grade, run_ahead
from judge.languages import Source
from judge.problem import Problem, Solution
from judge.progress import Progress, silent
from judge.sandbox import cores
from judge.scoring import SCORE_SLACK
from judge.verdicts import Verdict
from judge.verification.inspection import Inspection, inspections, repeats

NOTHING_TRIED = say("No solution was tried, so nothing shows that a right program passes these tests.")

_SUGGESTED_FACTOR = 2


@dataclass(frozen=True)
class Trial:
    """`grade` is None when the solution's language is not available.

    `allowed_ms` is the time limit with that language's allowance.
    """

    solution: Solution
    strict: bool
    expected: Verdict
    grade: Grade | None
    allowed_ms: int = 0

    @property
    def surprising_groups(self) -> list[str]:
        """Those that the solution should pass in full and does not, or the reverse."""
        if (graded := self.grade) is None:
            return []
        wanted = dict.fromkeys(self.solution.passes, True) | dict.fromkeys(self.solution.fails, False)
        return [
            name
            for name, passes in wanted.items()
            if passes != (graded.verdict_of(name) is Verdict.AC and not graded.is_partial_in(name))
        ]

    @property
    def failed(self) -> bool:
        if self.grade is None:
            return False
        if self.surprising_groups:
            return True
        solution, verdict, score = self.solution, self.grade.verdict, self.grade.score
        if (
            solution.scores
            and not solution.scores[0] - SCORE_SLACK <= score <= solution.scores[1] + SCORE_SLACK
        ):
            return True
        if solution.partial:
            return verdict in (Verdict.CE, Verdict.JE) or score >= self.grade.max_score
        return verdict not in (self.expected, *solution.tolerated)

    @property
    def slowest_ms(self) -> int:
        return max((test.cpu_ms for test in self.grade.tests), default=0) if self.grade else 0


@dataclass(frozen=True)
class Verification:
    """`warnings` do not make a problem unsound."""

    test_faults: list[Message]
    warnings: list[Message]
    trials: list[Trial]
    suggested_time_limit: float | None

    @property
    def tried(self) -> int:
        """How many solutions were judged. With none, `sound` says only that the inspections found nothing."""
        return sum(trial.grade is not None for trial in self.trials)

    @property
    def sound(self) -> bool:
        return not self.test_faults and not any(trial.failed for trial in self.trials)


def verify(engine: Engine, problem: Problem, progress: Progress = silent) -> Verification:
    trials = [Trial(solution, False, solution.expected, None) for solution in problem.solutions]
    if problem.preference:
        strict = (each for each in problem.solutions if each.expected_when_strict)
        trials += [Trial(each, True, each.expected_when_strict or each.expected, None) for each in strict]

    runs = [Runs() for _ in trials]

    def judged(position: int) -> tuple[Problem, Source]:
        return dataclasses.replace(problem, strict=trials[position].strict), trials[position].solution.source

    def try_solution(position: int, own_engine: Engine) -> list[Message]:
        trials[position] = _tried(own_engine, *judged(position), trials[position], runs[position])
        return []

    def help_with(position: int, own_engine: Engine) -> list[Message]:
        run_ahead(own_engine, *judged(position), runs[position])
        return []

    # So that the cores finish together: first what cannot be shared out, and last what can.
    order = sorted(range(len(trials)), key=lambda position: _needs_every_test(trials[position]))
    work: list[Inspection] = [functools.partial(try_solution, position) for position in order]
    work += inspections(problem)
    shared = [position for position in order if _needs_every_test(trials[position])]
    work += [functools.partial(help_with, position) for position in shared for _ in range(cores.count() - 1)]
    found = in_parallel(engine, lambda own, each: each(own), work, say("Judging the solutions"), progress)
    faults = [fault for faults in found for fault in faults]
    warnings = [*problem.notes, *repeats(problem), *_doubts(trials)]
    return Verification(faults, warnings, trials, _suggested_limit(problem, trials))


def _needs_every_test(trial: Trial) -> bool:
    return trial.expected is Verdict.AC and not trial.solution.partial


def _tried(engine: Engine, problem: Problem, source: Source, trial: Trial, runs: Runs) -> Trial:
    language = as_judged(engine, problem, source).language
    if not engine.self_test(language).toolchain:
        return trial
    return dataclasses.replace(
        trial,
        grade=grade(engine, problem, source, runs=runs),
        allowed_ms=round(problem.limits(language).cpu_seconds * 1000),
    )


def _doubts(trials: list[Trial]) -> Iterator[Message]:
    for trial in trials:
        if trial.grade is None or trial.failed or trial.expected is not Verdict.AC:
            continue
        solution, score = trial.solution, trial.grade.score
        if solution.partial and not score:
            yield say("{name} should earn some points, but earns none.", name=solution.source.name)
        elif (
            not (solution.partial or solution.scores or solution.tolerated) and score < trial.grade.max_score
        ):
            yield say("{name} is accepted, but does not earn all the points.", name=solution.source.name)


def _suggested_limit(problem: Problem, trials: list[Trial]) -> float | None:
    """Twice the slowest right solution's time, net of its language's allowance, up to a tenth of a second."""
    seconds = [
        problem.time_limit * trial.slowest_ms / max(1, trial.allowed_ms)
        for trial in trials
        if trial.grade and trial.grade.verdict is trial.expected is Verdict.AC and not trial.solution.partial
    ]
    return max(1, math.ceil(max(seconds) * _SUGGESTED_FACTOR * 10)) / 10 if seconds else None
