"""scoring.yaml: points by test or by subtask, and what a checker's number means."""

import dataclasses
import re
from collections.abc import Collection, Mapping
from fractions import Fraction

from checkers.messages import say
from checkers.reading import quoted
from judge.engine import Engine
from judge.errors import InputError, JudgeError
from judge.jury.checking import Checker
from judge.packages.kattis.package import Package
from judge.packages.kattis.settings import Settings
from judge.packages.listings import sections
from judge.packages.weights import by_equal_points, with_own_names
from judge.problem import Group, OutputOnly, Problem, Protocol, Test
from judge.scoring import Leaf, Node
from judge.verdicts import Verdict

_USUAL_TOTAL = Fraction(100)
_MOST_POINTS = 1_000_000
# `public` says whose results were shown during the contest. It does not make a test a sample.
_KEYS = ("type", "score_total", "score_overrides", "groups", "divisor", "public")
_PRINTS = re.compile(r"\b(?:printf|puts|cout|stdout|print|write|writeln)\b", re.I)


def with_scoring(
    engine: Engine,
    package: Package,
    problem: Problem,
    name: str,
    tests: Mapping[int, Test],
    examples: Collection[int],
) -> Problem:
    """`tests` are by the number that the file `name` knows them by. `examples` are shown in the statement."""
    settings = Settings.read(package, name)
    settings.allow(_KEYS)
    by_subtask = (
        settings.choice("type", ("testcase", "subtask"), "subtask" if "groups" in settings else "testcase")
        == "subtask"
    )
    if (misplaced := "score_overrides" if by_subtask else "groups") in settings and settings.values[
        misplaced
    ]:
        raise settings.unsupported(misplaced)
    if name not in package.files:
        package.note(
            say("There is no {name}, so the tests that are not examples share 100 points equally.", name=name)
        )

    # A total that is there but null leaves the points to the checker.
    from_checker = not by_subtask and settings.values.get("score_total", "") is None
    if from_checker and problem.checker_programs:
        problem = dataclasses.replace(problem, protocol=Protocol.PETLJA_POINTS)
    if by_subtask:
        groups = _subtasks(package, settings, tests)
    else:
        stated = _stated_points(settings, tests)
        if name not in package.files and len(examples) < len(tests):
            stated = dict.fromkeys(examples, Fraction())
        worths = (
            _checker_points(engine, problem, tests, stated)
            if from_checker
            else _shares(settings, tests, stated)
        )
        if worths is None:
            return _with_open_points(package, problem, tests)
        groups = _by_test(problem, [(tests[number], worths[number]) for number in tests])

    problem = dataclasses.replace(
        problem, groups=_with_samples(groups, [tests[number] for number in examples])
    )
    if "score_total" in settings and (total := settings.number("score_total", 0)) != problem.max_score:
        package.note(
            say(
                "{name} gives {total} as the total, but its points add up to {sum}, which is used.",
                name=name,
                total=f"{float(total):g}",
                sum=f"{float(problem.max_score):g}",
            )
        )
    if from_checker or not problem.checker_programs:
        return problem
    divisor = _divisor(engine, package, problem, settings)
    protocol = Protocol.PETLJA if divisor == 1 else Protocol.PETLJA_POINTS
    return dataclasses.replace(problem, full_score=divisor, protocol=protocol)


def _number_of_test(settings: Settings, written: object, tests: Mapping[int, Test]) -> int:
    by_name = (number for number, test in tests.items() if test.name == written)
    number = (
        int(written)
        if isinstance(written, str) and re.fullmatch(r"[0-9]{1,9}", written)
        else next(by_name, None)
    )
    if number is None or number not in tests:
        raise InputError(
            say(
                "{name} lists the test {test}, which is missing or ambiguous.",
                name=settings.file,
                test=quoted(str(written).encode()),
            )
        )
    return number


def _subtasks(package: Package, settings: Settings, tests: Mapping[int, Test]) -> list[Group]:
    """Statements number the subtasks that score, while the file's ids count the examples too."""
    groups: list[Group] = []
    listed, scored = set[int](), 0
    for entry in sections(settings, "groups"):
        entry.allow(("id", "score", "testcases"))
        written = entry.values.get("testcases")
        if not isinstance(written, list) or not written or "score" not in entry:
            raise settings.wrong("groups", say("a list in which each has a score and a list of tests"))
        numbers = dict.fromkeys(_number_of_test(settings, each, tests) for each in written)
        points = entry.number("score", 0, 0, _MOST_POINTS)
        scored += bool(points)
        unscored = len(groups) - scored
        name = str(scored) if points else "0" + f"-{unscored + 1}" * bool(unscored)
        groups.append(
            Group(name, points, tuple(tests[number] for number in numbers), "all" if points else "each")
        )
        listed.update(numbers)
    if not groups:
        raise settings.wrong("groups", say("a list in which each has a score and a list of tests"))
    if unlisted := [test.name for number, test in tests.items() if number not in listed]:
        package.note(
            say("These tests are in no subtask, and are left out: {tests}.", tests=", ".join(unlisted)[:300])
        )
    return groups


def _stated_points(settings: Settings, tests: Mapping[int, Test]) -> dict[int, Fraction]:
    stated = {}
    for entry in sections(settings, "score_overrides"):
        entry.allow(("name", "score"))
        stated[_number_of_test(settings, entry.text("name"), tests)] = entry.number(
            "score", 0, 0, _MOST_POINTS
        )
    return stated


def _shares(
    settings: Settings, tests: Mapping[int, Test], stated: Mapping[int, Fraction]
) -> dict[int, Fraction]:
    """The tests without points of their own share what is left."""
    left = settings.number("score_total", 100, 0, _MOST_POINTS) - sum(stated.values())
    return {
        number: stated[number] if number in stated else max(left, Fraction()) / (len(tests) - len(stated))
        for number in tests
    }


def _by_test(problem: Problem, worths: list[tuple[Test, Fraction]]) -> list[Group]:
    if isinstance(problem.kind, OutputOnly):
        return [Group(test.name, worth, (test,), "each") for test, worth in worths]
    return by_equal_points(worths)


def _with_samples(groups: list[Group], samples: list[Test]) -> tuple[Group, ...]:
    """A sample that scores stays in its group too."""
    kept = [Group("samples", Fraction(), tuple(samples), "each", samples=True)]
    for group in groups:
        tests = tuple(test for test in group.tests if group.points or test not in samples)
        kept.append(dataclasses.replace(group, tests=tests))
    return with_own_names(group for group in kept if group.tests)


def _own_score(engine: Engine, problem: Problem, test: Test) -> Fraction | None:
    """What the checker gives to the jury's answer. Some answer files hold other things, and get None."""
    try:
        with open(test.answer, "rb") as answer:
            checked = Checker(engine, problem).check(test, answer)
    except JudgeError as error:
        raise InputError(say("The checker cannot be used: {reason}", reason=str(error))) from error
    return checked.score if checked.verdict is Verdict.AC else None


def _checker_points(
    engine: Engine, problem: Problem, tests: Mapping[int, Test], stated: Mapping[int, Fraction]
) -> dict[int, Fraction] | None:
    """The most that each test can get, if the file or the jury's own answers tell."""
    worths = dict(stated)
    for number in tests.keys() - stated.keys():
        score = _own_score(engine, problem, tests[number]) if problem.checker_programs else Fraction(1)
        if score is None:
            return None
        worths[number] = score
    # Less than the usual total means that the jury's answers are not the best ones.
    sure = len(stated) == len(tests) or not problem.checker_programs or sum(worths.values()) >= _USUAL_TOTAL
    return worths if sure else None


def _with_open_points(package: Package, problem: Problem, tests: Mapping[int, Test]) -> Problem:
    package.note(
        say(
            "Each test gets the points that the checker gives. The package does not say the most for each, "
            "so the problem is taken to be worth 100. To set them, list every test under score_overrides."
        )
    )
    worth = _USUAL_TOTAL / len(tests)
    leaves = tuple(Leaf(test.name, worth, capped=False) for test in tests.values())
    group = Group("tests", _USUAL_TOTAL, tuple(tests.values()), "each")
    return dataclasses.replace(problem, groups=(group,), tree=Node("", (Node(group.name, leaves),)))


def _divisor(engine: Engine, package: Package, problem: Problem, settings: Settings) -> Fraction:
    if "divisor" in settings:
        return settings.number("divisor", 1, 1e-6, _MOST_POINTS)
    prints = _PRINTS.search(problem.checker_programs[0].text)
    score = _own_score(engine, problem, next(problem.tests())) if prints else None
    if score is None or score <= 1:
        return Fraction(1)
    package.note(
        say(
            "No divisor is given, so full marks are {score}, which the checker gives to the jury's answer.",
            score=f"{float(score):g}",
        )
    )
    return score
