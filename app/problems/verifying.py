"""Whether a problem is sound, as a worker finds and a page shows it."""

import dataclasses
from fractions import Fraction
from typing import Any

from pydantic import BaseModel
from sqlalchemy.orm import Session

from app.ground.locales import Locale
from app.problems import operations, versions
from app.problems.models import Kind, Operation, Stage
from app.problems.operations import OperationView
from app.problems.work import Work
from checkers.messages import Message, say
from judge.building.sources import grader_for
from judge.problem import Problem
from judge.scoring import rounded
from judge.verdicts import Verdict
from judge.verification import NOTHING_TRIED, Trial, verify


class TrialView(BaseModel):
    """With no `verdict`, its language is not installed. `seconds` are net of the language's allowance.

    `partial` is what was expected, and `partly_right` what came out: accepted, without all the points.
    It should have passed the `surprising_groups` in full and did not, or the reverse.
    """

    name: str
    language: str
    strict: bool
    expected: Verdict
    partial: bool
    verdict: Verdict | None
    score: int | float | None
    failed: bool
    groups: dict[str, Verdict]
    seconds: list[float]
    partly_right: bool = False
    partly_right_groups: list[str] = []
    surprising_groups: list[str] = []
    expected_scores: tuple[int | float, int | float] | None = None


class _Findings(BaseModel):
    sound: bool | None = None
    tests: int = 0
    groups: list[str] = []
    time_limit: float = 0
    suggested_time_limit: float | None = None
    solutions: list[TrialView] = []

    @property
    def judged(self) -> int:
        return sum(each.verdict is not None for each in self.solutions)


class _Report(_Findings):
    test_faults: list[dict[str, Any]] = []
    warnings: list[dict[str, Any]] = []


class VerificationView(OperationView, _Findings):
    """`tried` counts the solutions that were judged. With none and no fault, `sound` is null."""

    test_faults: list[str]
    warnings: list[str]
    tried: int = 0


def start(db: Session, slug: str, author_id: int) -> int:
    """One that is under way on the same version is not started twice."""
    version, earlier = versions.current(db, slug), latest(db, slug)
    if earlier and earlier.status is Stage.PENDING:
        if earlier.version_id == version.id:
            return earlier.id
        operations.discard(db, earlier)
    return operations.start(db, Kind.VERIFICATION, author_id, version, name=version.problem.slug).id


def latest(db: Session, slug: str) -> Operation | None:
    return db.scalar(
        operations.of_problem(versions.current(db, slug).problem_id, [Kind.VERIFICATION]).limit(1)
    )


def perform(work: Work) -> None:
    if lacking := work.manifest().lacking:
        work.report(_Report(sound=False, test_faults=[lacking.to_json()]))
        return
    problem, unfit = _without_unfit_solutions(work.problem())
    found = verify(work.engine, problem, work.progress)
    empty = [
        say("The group {name} has no tests.", name=g.name) for g in problem.groups if g.points and not g.tests
    ]
    work.report(
        _Report(
            sound=found.sound and not empty and not unfit,
            tests=len(list(problem.tests())),
            groups=[group.name for group in problem.groups if group.tests],
            time_limit=problem.time_limit,
            suggested_time_limit=found.suggested_time_limit,
            solutions=[_trial_view(problem, trial) for trial in found.trials],
            test_faults=[fault.to_json() for fault in (*empty, *unfit, *found.test_faults)],
            warnings=[warning.to_json() for warning in found.warnings],
        )
    )


def view(_db: Session, operation: Operation, locale: Locale) -> VerificationView:
    report = _Report.model_validate(operation.report)
    said = {name: operations.said(getattr(report, name), locale) for name in ("test_faults", "warnings")}
    view = VerificationView.model_validate(operations.fields_of(operation, locale) | dict(report) | said)
    view.tried = report.judged
    if report.sound is not None and not view.tried:
        view.sound = None if report.sound else False
        view.warnings.insert(0, locale.say(NOTHING_TRIED))
    return view


def tried_nothing(operation: Operation) -> bool:
    report = _Report.model_validate(operation.report)
    return report.sound is not None and not report.judged


def _without_unfit_solutions(problem: Problem) -> tuple[Problem, list[Message]]:
    """A grader may have been removed after a solution in its language was uploaded."""
    graders = problem.function_graders
    unfit = [each for each in problem.solutions if graders and not grader_for(graders, each.source.language)]
    faults = [say("{name} is in a language that has no grader.", name=each.source.name) for each in unfit]
    kept = tuple(each for each in problem.solutions if each not in unfit)
    return dataclasses.replace(problem, solutions=kept), faults


def _trial_view(problem: Problem, trial: Trial) -> TrialView:
    source, grade = trial.solution.source, trial.grade
    run = [test for test in grade.tests if test.verdict is not Verdict.SKIPPED] if grade else []
    return TrialView(
        name=source.name,
        language=source.language.id,
        strict=trial.strict,
        expected=trial.expected,
        partial=trial.solution.partial,
        verdict=grade.verdict if grade else None,
        score=rounded(grade.score) if grade else None,
        failed=trial.failed,
        groups={group.name: grade.verdict_of(group.name) for group in problem.groups} if grade else {},
        seconds=sorted(
            {round(problem.time_limit * test.cpu_ms / max(1, trial.allowed_ms), 3) for test in run}
        ),
        partly_right=bool(grade and grade.partial),
        partly_right_groups=[
            group.name for group in problem.groups if grade and grade.is_partial_in(group.name)
        ],
        surprising_groups=trial.surprising_groups,
        expected_scores=_shown(trial.solution.scores, problem) if trial.solution.scores else None,
    )


def _shown(scores: tuple[Fraction, Fraction], problem: Problem) -> tuple[int | float, int | float]:
    least, most = max(scores[0], Fraction(0)), min(scores[1], problem.max_score)
    # A label of exact points allows for their rounding.
    if scores[1] - scores[0] <= Fraction(1, 100):
        least = most = sum(scores, Fraction()) / 2
    return rounded(least), rounded(most)
