"""Is a problem sound: are its tests valid, and do its solutions get the verdicts that they should?"""

import dataclasses
from dataclasses import dataclass

from checkers.contract import Outcome
from checkers.messages import Message, say
from judge.checking import check_output
from judge.engine import Engine
from judge.grading import Grade, grade
from judge.jury import JuryProgram
from judge.problem import Problem, Solution
from judge.progress import Progress, silent
from judge.verdicts import Verdict


@dataclass(frozen=True)
class Trial:
    """`grade` is None when the solution's language is not available."""

    solution: Solution
    strict: bool
    expected: Verdict
    grade: Grade | None

    @property
    def failed(self) -> bool:
        return self.grade is not None and self.grade.verdict is not self.expected


@dataclass(frozen=True)
class Verification:
    test_faults: list[Message]
    trials: list[Trial]

    @property
    def sound(self) -> bool:
        return not self.test_faults and not any(trial.failed for trial in self.trials)


def verify(engine: Engine, problem: Problem, progress: Progress = silent) -> Verification:
    test_faults = _test_faults(engine, problem, progress)
    planned = [(solution, False, solution.expected) for solution in problem.solutions]
    if problem.preference:
        planned += [
            (each, True, each.expected_when_strict) for each in problem.solutions if each.expected_when_strict
        ]
    trials = []
    for done, (solution, strict, expected) in enumerate(planned):
        progress(say("Judging {name}", name=solution.source.name), done, len(planned))
        available = engine.self_test(solution.source.language).toolchain
        result = (
            grade(engine, dataclasses.replace(problem, strict=strict), solution.source) if available else None
        )
        trials.append(Trial(solution, strict, expected, result))
    return Verification(test_faults, trials)


def _test_faults(engine: Engine, problem: Problem, progress: Progress) -> list[Message]:
    validator = JuryProgram(engine, problem.validator) if problem.validator else None
    tests = [(group, test) for group in problem.groups for test in group.tests]
    faults = []
    for done, (group, test) in enumerate(tests, 1):
        if validator and (objection := validator.objection(test.input, test.name, group.validator_arguments)):
            faults.append(objection)
        with open(test.answer, "rb") as answer:
            result = check_output(problem, test, answer)
        if result.outcome is not Outcome.ACCEPTED:
            faults.append(
                say(
                    "{name}: the checker rejects the test's own answer: {reason}",
                    name=test.name,
                    reason=result.message,
                )
            )
        progress(say("Checking the tests"), done, len(tests))
    return faults
