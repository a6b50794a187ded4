"""The scoring tree as folders of tests, each with the testdata.yaml that scores it the same way."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

import yaml

from checkers.messages import say
from judge.errors import InputError
from judge.jury.checking import asks_for_group, scale_of
from judge.packages.exporting.package import Package, allowed_name
from judge.packages.kattis.validators import may_score
from judge.packages.testlib import gives_points
from judge.problem import Problem, Protocol, Test
from judge.scoring import SCORES, Leaf, Node

# What the format's default grader keeps of a score.
_DECIMALS = 6
_ZERO = Fraction(0)


def is_pass_fail(problem: Problem) -> bool:
    """Whether it is worth 100, and only to a solution that passes every test."""
    *earlier, last = problem.groups
    if problem.max_score != 100 or last.points != 100 or last.samples:
        return False
    if not {group.name for group in earlier} <= set(last.requires):
        return False
    if problem.tree:
        node = problem.tree.children[-1]
        plain = all(
            each.verdicts == "first_error" and not each.accept_if_any for each in _nodes(problem.tree)
        )
        return plain and isinstance(node, Node) and node.all_or_nothing == 100
    return last.scoring == "all" and not checker_scores(problem)


def accepts_everything(problem: Problem) -> bool:
    """In this format only an accepted submission keeps its points, so partial scores must be accepted."""
    return not is_pass_fail(problem) and not problem.scoring().only_if_accepted


def checker_scores(problem: Problem) -> bool:
    if problem.protocol is Protocol.TESTLIB:
        return gives_points(problem)
    return any(map(may_score, filter(None, (problem.interactor, *problem.checker_programs))))


def add(package: Package, problem: Problem, checker_flags: tuple[str, ...]) -> None:
    if not any(problem.tests()):
        raise InputError(say("A problem without tests cannot be exported."))
    writer = _Writer(package, problem, checker_flags)
    root = _root(problem)
    writer.write_settings("data", root, problem.max_score)
    for name, node in zip(("sample", "secret")[-len(root.children) :], root.children, strict=True):
        assert isinstance(node, Node)
        writer.write(f"data/{name}", node)


def _root(problem: Problem) -> Node:
    """With the secret tests as its last child, and the samples, if any, as the one before."""
    if is_pass_fail(problem):
        return _every_test(problem)
    points = _rounded([group.points for group in problem.groups])
    groups = tuple(replace(group, points=each) for group, each in zip(problem.groups, points, strict=True))
    tree = replace(problem, groups=groups).scoring()
    tests = {test.name: test for test in problem.tests()}
    root = _expressible(tree, {node.name: node for node in _nodes(tree)}, tests)
    shown = [test.name for group in groups if group.samples for test in group.tests]

    def only_samples(child: Node | Leaf) -> bool:
        return isinstance(child, Node) and {leaf.test for leaf in child.leaves()} <= set(shown)

    match root.children:
        case (Node() as first, Node()) if problem.tree and (
            root.last_only or (first.name == "sample" or [leaf.test for leaf in first.leaves()] == shown)
        ):
            pass
        case (Node() as only,) if problem.tree and not shown:
            root = replace(root, children=(only,))
        case children:
            secret = [child for child in children if not only_samples(child) or _best(child)] or children
            inner = replace(root, name="secret", children=tuple(secret))
            samples = [Node("sample", tuple(Leaf(test, _ZERO) for test in shown))] if shown else []
            root = Node("", (*samples, inner), last_only=True)
    return replace(root, verdicts="always_accept") if accepts_everything(problem) else root


def _every_test(problem: Problem) -> Node:
    leaves: dict[str, list[Leaf]] = {"sample": [], "secret": []}
    for group in problem.groups:
        leaves["sample" if group.samples else "secret"] += [Leaf(test.name, _ZERO) for test in group.tests]
    nodes = (Node(name, tuple(each), stops_at_failure=True) for name, each in leaves.items() if each)
    return Node("", tuple(nodes), stops_at_failure=True)


def _nodes(node: Node) -> Iterator[Node]:
    yield node
    for child in node.children:
        if isinstance(child, Node):
            yield from _nodes(child)


def _rounded(points: Sequence[Fraction]) -> list[Fraction]:
    """Each to the grader's precision, with their sum kept."""
    totals = [round(total, _DECIMALS) for total in itertools.accumulate(points, initial=_ZERO)]
    return [after - before for before, after in itertools.pairwise(totals)]


def _expressible(node: Node, named: dict[str, Node], tests: dict[str, Test]) -> Node:
    """The same scores without `requires`, `all_or_nothing` or empty groups, which the format lacks."""
    children = tuple(
        _expressible(child, named, tests) if isinstance(child, Node) else child
        for child in node.children
        if isinstance(child, Leaf) or any(child.leaves())
    )
    own = replace(node, children=children, requires=())
    if node.all_or_nothing is not None:
        own = _worth(own, node.all_or_nothing)
    required, copies = list(node.requires), dict[Test, Leaf]()
    for name in required:
        if name in named:
            required += [further for further in named[name].requires if further not in required]
            for leaf in named[name].leaves():
                copies.setdefault(replace(tests[leaf.test], name=""), Leaf(leaf.test, _ZERO))
    if not copies:
        return own
    gate = Node("required", tuple(copies.values()), stops_at_failure=True)
    return Node(node.name, (gate, replace(own, name="own")), stops_at_failure=True)


def _worth(node: Node, points: Fraction) -> Node:
    children = tuple(
        _worth(child, points) if isinstance(child, Node) else Leaf(child.test, points)
        for child in node.children
    )
    return replace(node, children=children, scores="min", all_or_nothing=None)


def _best(item: Node | Leaf) -> Fraction:
    if isinstance(item, Leaf):
        return item.worth
    return SCORES[item.scores]([_best(child) for child in item.children[-1 if item.last_only else 0 :]])


class _Writer:
    def __init__(self, package: Package, problem: Problem, checker_flags: tuple[str, ...]) -> None:
        self._package, self._problem, self._checker_flags = package, problem, checker_flags
        self._tests = {test.name: (group, test) for group in problem.groups for test in group.tests}
        self._points = {group.name: group.points for group in problem.groups}
        self._scored, self._testlib_points = not is_pass_fail(problem), gives_points(problem)
        self._own_scores, self._asks_for_group = checker_scores(problem), asks_for_group(problem)
        self._testlib = problem.protocol is Protocol.TESTLIB and bool(
            problem.checker_programs or problem.interactor
        )
        self._worthless = {leaf.test for leaf in problem.scoring().leaves() if not leaf.worth}

    def write(self, folder: str, node: Node) -> None:
        node = self._with_short_worths(node)
        leaves = [child for child in node.children if isinstance(child, Leaf)]
        settings = [self._leaf_settings(folder, leaf) for leaf in leaves]
        if any(each != settings[0] for each in settings):
            node, settings = self._split(folder, node), []
        self.write_settings(folder, node, self._highest(node), *settings[:1])
        width = len(str(len(node.children)))
        for number, child in enumerate(node.children, 1):
            # The format goes by the names' order as text.
            name = (child.name if isinstance(child, Node) else child.test).rpartition("/")[2]
            path = f"{folder}/{number:0{width}}"
            if name and name.lstrip("0") != str(number):
                path += "-" + allowed_name(name).replace(".", "_")
            if isinstance(child, Node):
                self.write(path, child)
            else:
                test = self._tests[child.test][1]
                self._package.files |= {f"{path}.in": test.input, f"{path}.ans": test.answer}
                self._package.files |= {f"{path}.files/{name}": file for name, file in test.files}
                if test.arguments:
                    self._package.files[f"{path}.yaml"] = yaml.safe_dump({"args": list(test.arguments)})

    def write_settings(
        self, folder: str, node: Node, highest: Fraction | None, of_tests: dict[str, object] | None = None
    ) -> None:
        """Every key is written, because a missing one is inherited."""
        flags = [node.verdicts, *["accept_if_any_accepted"] * node.accept_if_any]
        flags += ["ignore_sample"] * (node.last_only and len(node.children) > 1) + [
            node.scores
        ] * self._scored
        own_grader = self._problem.grader and node.grader_arguments is not None
        settings: dict[str, object] = {
            "on_reject": "break" if node.stops_at_failure else "continue",
            "grader_flags": _flags(node.grader_arguments or () if own_grader else flags),
        }
        if self._problem.grader:
            settings["grading"] = "custom" if own_grader else "default"
        if self._scored:
            lowest = "-inf" if any(min(leaf.worth, leaf.if_rejected) < 0 for leaf in node.leaves()) else 0
            settings["range"] = f"{lowest} {'inf' if highest is None else _number(highest)}"
        self._package.files[f"{folder}/testdata.yaml"] = yaml.safe_dump(settings | (of_tests or {}))

    def _highest(self, node: Node) -> Fraction | None:
        open_ended = self._own_scores and not all(leaf.capped for leaf in node.leaves())
        if open_ended or (self._problem.grader and any(n.grader_arguments is not None for n in _nodes(node))):
            return self._points.get(node.name) or None
        return _best(node)

    def _leaf_settings(self, folder: str, leaf: Leaf) -> dict[str, object]:
        group, test = self._tests[leaf.test]
        checker_flags = (
            self._testlib_flags(leaf) if self._testlib else [*self._checker_flags, *test.checker_arguments]
        )
        validator_flags = (*group.validator_arguments, *test.validator_arguments)
        # The format itself adds the submission's arguments.
        if test.arguments and validator_flags[-len(test.arguments) :] == test.arguments:
            validator_flags = validator_flags[: -len(test.arguments)]
        # Samples must lie in one folder to be shown, and testlib's validators can do without a group.
        if folder == "data/sample" and self._problem.protocol is Protocol.TESTLIB:
            validator_flags = ()
        settings: dict[str, object] = {
            "output_validator_flags": _flags(checker_flags),
            "input_validator_flags": _flags(validator_flags),
        }
        if self._scored:
            settings |= {"accept_score": _number(leaf.worth), "reject_score": _number(leaf.if_rejected)}
        return settings

    def _testlib_flags(self, leaf: Leaf) -> list[str]:
        """For the adapter: what to multiply the checker's points by, and then the testset and the group."""
        group, test = self._tests[leaf.test]
        flags, scale = [], scale_of(self._problem)
        if self._testlib_points and not scale and leaf.test in self._worthless:
            flags.append("unscored")
        elif self._testlib_points and (scale or not leaf.worth):
            flags.append(repr(float(leaf.worth / (scale or 1))))
        if self._asks_for_group:
            named = "--testset" in test.checker_arguments
            flags += test.checker_arguments if named else ("--testset", "tests", "--group", group.name)
        return flags

    def _with_short_worths(self, node: Node) -> Node:
        """Three tests worth a third each must still add up to the whole."""
        leaves = [child for child in node.children if isinstance(child, Leaf) and not child.if_rejected]
        worths = [leaf.worth for leaf in leaves]
        plain_sum = (
            node.scores == "sum" and node.grader_arguments is None and len(leaves) == len(node.children)
        )
        if not plain_sum or _rounded(worths) == worths:
            return node
        if len(set(worths)) == 1 and not node.stops_at_failure and not self._own_scores:
            node, worths = replace(node, scores="avg"), [sum(worths, _ZERO)] * len(worths)
        else:
            worths = _rounded(worths)
        pairs = zip(leaves, worths, strict=True)
        return replace(node, children=tuple(replace(leaf, worth=worth) for leaf, worth in pairs))

    def _split(self, folder: str, node: Node) -> Node:
        """Settings belong to a folder, so tests that differ in them get folders of their own."""
        in_runs = node.scores != "avg" and node.grader_arguments is None
        children: list[Node | Leaf] = []
        for settings, run in itertools.groupby(
            node.children, lambda child: isinstance(child, Leaf) and self._leaf_settings(folder, child)
        ):
            if not settings:
                children += run
            elif in_runs:
                verdicts = node.verdicts.replace("always_accept", "first_error")
                children.append(replace(node, name="", children=tuple(run), verdicts=verdicts))
            else:
                children += [Node("", (leaf,)) for leaf in run]
        return replace(node, children=tuple(children))


def _flags(words: Sequence[str]) -> str:
    for word in words:
        if word.split() != [word]:
            raise InputError(
                say("The argument “{word}” cannot be exported: the format splits at spaces.", word=word)
            )
    return " ".join(words)


def _number(points: Fraction) -> int | float:
    return int(points) if points.denominator == 1 else float(round(points, _DECIMALS))
