"""Points, groups and dependencies."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from checkers.messages import say
from judge.errors import InputError
from judge.packages.archives import MOST_FILES
from judge.packages.polygon.package import Element, Package
from judge.packages.polygon.testset import MOST_POINTS, Entry
from judge.packages.testlib import gives_points
from judge.problem import Group, Problem, Test
from judge.scoring import Leaf, Node

_POLICIES = {"complete-group": "all", "each-test": "each"}
_ALL_POINTS = Fraction(100)
_ZERO = Fraction(0)


@dataclass
class _Plan:
    name: str
    scoring: str = "each"
    stated_points: Fraction | None = None
    requires: list[str] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)

    @property
    def points(self) -> Fraction:
        of_tests = sum((entry.points for entry in self.entries), _ZERO)
        return (
            (self.stated_points or of_tests)
            if self.scoring == "all"
            else (of_tests or self.stated_points or _ZERO)
        )


def with_groups(
    package: Package, problem: Problem, testset: Element, entries: Sequence[Entry], *, samples_shown: bool
) -> Problem:
    plans = _plans(testset, entries)
    samples = [entry for entry in entries if entry.sample and samples_shown]
    if not any(plan.points for plan in plans):
        if gives_points(problem):
            package.notes.append(
                say("The tests have no points, so a solution gets the fewest that the checker gives.")
            )
        return replace(problem, groups=_all_or_nothing(entries, samples))

    for plan in plans:
        # Nothing depends on a sample that has neither a group nor points.
        plan.entries = [
            entry for entry in plan.entries if entry.group or entry.points or entry not in samples
        ]
    plans = [plan for plan in plans if plan.entries]
    groups = [
        Group(
            plan.name,
            plan.points,
            tuple(entry.test for entry in plan.entries),
            scoring=plan.scoring,
            samples=plan.entries == samples and not plan.points,
            requires=tuple(plan.requires),
        )
        for plan in plans
    ]
    if problem.scores_in_percent and gives_points(problem):
        groups = _capped_by_dependencies(package, groups)
    if samples and not any(group.samples for group in groups):
        taken = {test.name for group in groups for test in group.tests}
        tests = (_renamed(each.test, "sample") if each.test.name in taken else each.test for each in samples)
        groups.insert(0, Group(_unused("samples", plans), _ZERO, tuple(tests), scoring="each", samples=True))
    return _with_uneven_points(replace(problem, groups=tuple(groups)), plans)


def _plans(testset: Element, entries: Sequence[Entry]) -> list[_Plan]:
    """Each comes after those that it requires."""
    plans = {entry.group: _Plan(entry.group) for entry in entries}
    elements: dict[str, Element] = {}
    for element in testset.all("groups/group"):
        name = element.required("name")
        if elements.setdefault(name, element) is not element:
            raise element.bad_value("name", say("a name that no other group has"))
        policy = element.get("points-policy", "each-test")
        if policy not in _POLICIES:
            raise element.bad_value("points-policy", say("complete-group or each-test"))
        points = element.number("points", 0, MOST_POINTS) if element.get("points") else None
        if points and name not in plans:
            raise element.fault(say("it has points but no tests"))
        plans[name] = _Plan(name, _POLICIES[policy], points)
    for name, element in elements.items():
        for dependency in element.all("dependencies/dependency"):
            if dependency.required("group") not in plans:
                raise dependency.bad_value("group", say("the name of a group"))
            plans[name].requires.append(dependency.get("group"))
    for entry in entries:
        plans[entry.group].entries.append(entry)

    ordered: dict[str, _Plan] = {}
    while plans:
        ready = next(
            (plan for plan in plans.values() if all(name in ordered for name in plan.requires)), None
        )
        if ready is None:
            raise testset.fault(
                say("these groups depend on one another: {names}", names=", ".join(list(plans)[:10]))
            )
        # A group without tests only passes its own dependencies on.
        through = ([name] if ordered[name].entries else ordered[name].requires for name in ready.requires)
        ready.requires = list(dict.fromkeys(name for names in through for name in names))
        ordered[ready.name] = plans.pop(ready.name)
    if "" in ordered:
        ordered[""].name = _unused("tests", list(ordered.values()))
    return list(ordered.values())


def _all_or_nothing(entries: Sequence[Entry], samples: Sequence[Entry]) -> tuple[Group, ...]:
    shown = tuple(entry.test for entry in samples)
    secret = tuple(entry.test for entry in entries if entry not in samples)
    if not shown or not secret:
        return (Group("tests", _ALL_POINTS, shown or secret, samples=bool(shown)),)
    return (
        Group("samples", _ZERO, shown, scoring="each", samples=True),
        Group("tests", _ALL_POINTS, secret, requires=("samples",)),
    )


def _capped_by_dependencies(package: Package, groups: Sequence[Group]) -> list[Group]:
    """In percent, a group gets no larger a share than the worst test that it depends on."""
    reached: dict[str, dict[str, Test]] = {}
    capped, count = [], 0
    for group in groups:
        inherited = {name: test for required in group.requires for name, test in reached[required].items()}
        reached[group.name] = inherited | {test.name: test for test in group.tests}
        if (count := count + len(reached[group.name])) > MOST_FILES:
            raise InputError(say("The subtasks list more than {most} tests.", most=MOST_FILES))
        if group.scoring == "all" and group.points:
            # A shared test is still run only once.
            group = replace(
                group, tests=(*(_renamed(t, group.name) for t in inherited.values()), *group.tests)
            )
        elif inherited and group.points:
            package.notes.append(
                say(
                    "Unlike in Polygon, “{name}” is not lowered by partial points in its dependencies.",
                    name=group.name,
                )
            )
        capped.append(group)
    return capped


def _with_uneven_points(problem: Problem, plans: Sequence[_Plan]) -> Problem:
    """Only a tree can give the tests of one group different points."""
    leaves = {
        plan.name: tuple(Leaf(entry.test.name, entry.points) for entry in plan.entries)
        for plan in plans
        if plan.scoring == "each" and len({entry.points for entry in plan.entries}) > 1
    }
    if not leaves:
        return problem
    flat = problem.scoring()
    nodes = (
        replace(node, children=leaves[node.name]) if isinstance(node, Node) and node.name in leaves else node
        for node in flat.children
    )
    return replace(problem, tree=replace(flat, children=tuple(nodes)))


def _renamed(test: Test, prefix: str) -> Test:
    return replace(test, name=f"{prefix}/{test.name}")


def _unused(name: str, plans: Sequence[_Plan]) -> str:
    while any(plan.name == name for plan in plans):
        name += "_"
    return name
