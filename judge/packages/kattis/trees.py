"""How each version of the format turns tests into points, as a scoring tree."""

import dataclasses
from dataclasses import dataclass, field
from fractions import Fraction

from checkers.messages import say
from judge.errors import InputError
from judge.packages.kattis.metadata import Metadata
from judge.packages.kattis.package import Package, unsupported
from judge.packages.kattis.settings import exact, one_of
from judge.packages.kattis.testdata import LEGACY_SCORING, MODERN_SCORING, Case, Folder
from judge.scoring import SCORES, VERDICTS, Leaf, Node

_PASS_POINTS = Fraction(100)
_NOTHING = Fraction(0)
_SWITCHES = ("ignore_sample", "accept_if_any_accepted")
_GRADER_FLAGS = (*SCORES, *VERDICTS, "no_errors", *_SWITCHES)


@dataclass
class Tree:
    """`best` is the highest score of each node, or None where nothing bounds it."""

    root: Node = field(default=Node("", ()))
    best: dict[str, Fraction | None] = field(default_factory=dict)


def scoring_tree(package: Package, metadata: Metadata, data: Folder, *, checker_scores: bool) -> Tree:
    """The root holds the samples, if there are any, and then the secret tests."""
    if all(case.name.startswith("sample/") for case in data.cases()):
        node = Node("sample", _unscored(data), stops_at_failure=True, all_or_nothing=_PASS_POINTS)
        return Tree(Node("", (node,)), dict.fromkeys(("", "sample"), _PASS_POINTS))
    if not metadata.scoring:
        return _pass_fail(package, data)
    legacy, modern = (
        [(folder.own, key) for folder in data.folders() for key in keys if key in folder.own]
        for keys in (LEGACY_SCORING, MODERN_SCORING)
    )
    if legacy and modern:
        (settings, key), (_, other) = legacy[0], modern[0]
        raise unsupported(settings.file, say("mixing “{key}” with “{other}”", key=key, other=other))
    tree = Tree()
    if legacy or (metadata.legacy and not modern):
        tree.root = dataclasses.replace(_legacy(data, tree, checker_scores), only_if_accepted=True)
    else:
        tree.root = _modern(data, tree)
    return tree


def _node_name(path: str) -> str:
    """A subtask goes by its own name, unless that is taken."""
    short = path.removeprefix("secret/")
    return path if "/" in short or short in ("sample", "secret") else short


def _unscored(folder: Folder) -> tuple[Leaf, ...]:
    return tuple(Leaf(case.name, _NOTHING) for case in folder.cases())


def _pass_fail(package: Package, data: Folder) -> Tree:
    for folder in data.folders():
        if folder.own.text("grading") == "custom":
            raise unsupported(folder.own.file, say("a grader in a pass-fail problem"))
        flags = folder.own.choices("grader_flags", _GRADER_FLAGS)
        for flag in {"always_accept", "accept_if_any_accepted"}.intersection(flags):
            raise unsupported(folder.own.file, say("“{flag}” in a pass-fail problem", flag=flag))
        if "ignore_sample" in flags:
            package.note(say("ignore_sample is not used: a pass-fail solution must pass the samples too."))
        for key in MODERN_SCORING:
            if key in folder.own:
                raise unsupported(folder.own.file, say("“{flag}” in a pass-fail problem", flag=key))
    *samples, secret = (
        Node(child.name, _unscored(child), stops_at_failure=True, all_or_nothing=_NOTHING)
        for child in data.children
        if isinstance(child, Folder)
    )
    secret = dataclasses.replace(secret, all_or_nothing=_PASS_POINTS, requires=("sample",) * len(samples))
    return Tree(Node("", (*samples, secret)), {"": _PASS_POINTS, "sample": _NOTHING, "secret": _PASS_POINTS})


def _legacy(folder: Folder, tree: Tree, checker_scores: bool, *, counts: bool = True) -> Node:
    scope = folder.scope
    custom = scope.giving("grading")[0].choice("grading", ("default", "custom"), "default") == "custom"
    flags_file = scope.giving("grader_flags")[0]
    flags = () if custom else flags_file.choices("grader_flags", _GRADER_FLAGS)
    last_only = not folder.name and "ignore_sample" in flags
    worth = scope.giving("accept_score")[0].number("accept_score", 1)
    if_rejected = scope.giving("reject_score")[0].number("reject_score", 0)

    children: list[Node | Leaf] = []
    bests: list[Fraction | None] = []
    for child in folder.children:
        if isinstance(child, Case):
            children.append(Leaf(child.name, worth, if_rejected, capped=not checker_scores))
            bests.append(None if checker_scores else max(worth, if_rejected))
        else:
            ignored = last_only and child.name == "sample"
            children.append(node := _legacy(child, tree, checker_scores, counts=not ignored))
            bests += [] if ignored else [tree.best[node.name]]
    verdicts = next((flag for flag in flags[::-1] if flag in (*VERDICTS, "no_errors")), "worst_error")
    node = Node(
        _node_name(folder.name),
        tuple(children),
        scores=next((flag for flag in flags[::-1] if flag in SCORES), "sum"),
        verdicts=verdicts.replace("no_errors", "worst_error"),
        stops_at_failure=scope.giving("on_reject")[0].choice("on_reject", ("break", "continue"), "break")
        == "break",
        accept_if_any="accept_if_any_accepted" in flags,
        last_only=last_only,
        all_or_nothing=None if counts else _NOTHING,
        grader_arguments=flags_file.words("grader_flags") if custom and counts else None,
    )
    known, ceiling = [best for best in bests if best is not None], _range_end(folder)
    if not counts:
        tree.best[node.name] = _NOTHING
    elif custom or len(known) < len(bests):
        tree.best[node.name] = ceiling
    else:
        best = SCORES[node.scores](known)
        # Where a checker gives the scores, the children's bests are only the ranges that they state.
        tree.best[node.name] = min(best, ceiling) if checker_scores and ceiling is not None else best
    return node


def _range_end(folder: Folder) -> Fraction | None:
    settings = folder.scope.giving("range")[0]
    ends = settings.words("range") or ("-inf", "inf")
    if len(ends) != 2 or any(exact(end) is None and end.lstrip("+-") != "inf" for end in ends):
        raise settings.wrong("range", say("two numbers, such as “0 100”"))
    return exact(ends[1])


def _modern(data: Folder, tree: Tree) -> Node:
    *samples, secret = (child for child in data.children if isinstance(child, Folder))
    groups = [child for child in secret.children if isinstance(child, Folder) and child.has_settings]
    if groups and len(groups) < len(secret.children):
        raise InputError(say("data/secret holds both groups and tests that are in no group."))
    for folder in data.folders():
        for key in MODERN_SCORING:
            if key in folder.own and folder.name not in (secret.name, *(group.name for group in groups)):
                raise folder.own.unsupported(key)

    passable = ["sample"]
    nodes = []
    for group in groups:
        nodes.append(_modern_group(group, (), tree, passable))
        passable.append(group.name)
    top = _modern_group(secret, tuple(nodes), tree, ["sample"])
    if not samples:
        # A requirement that has no tests is met.
        top = _without_sample(top)
    tree.best |= {"": tree.best["secret"], "sample": _NOTHING}
    return Node("", (*(Node("sample", _unscored(each), all_or_nothing=_NOTHING) for each in samples), top))


def _without_sample(node: Node) -> Node:
    children = tuple(_without_sample(each) if isinstance(each, Node) else each for each in node.children)
    requires = tuple(name for name in node.requires if name != "sample")
    return dataclasses.replace(node, children=children, requires=requires)


def _modern_group(folder: Folder, groups: tuple[Node, ...], tree: Tree, passable: list[str]) -> Node:
    settings, is_top = folder.own, folder.name == "secret"
    rule = settings.choice("score_aggregation", ("pass-fail", "sum", "min"), "sum" if is_top else "pass-fail")
    required = settings.words("require_pass")
    if not set(required) <= set(passable):
        raise settings.wrong("require_pass", one_of(passable))
    bounded = settings.text("max_score", "100" if is_top else "unbounded") != "unbounded"
    if not bounded and (rule == "pass-fail" or not groups):
        raise unsupported(settings.file, say("a score with no upper bound (set “max_score”)"))
    points = settings.number("max_score", 100, 0) if bounded else _NOTHING

    cases = list(folder.cases())
    worth = {"pass-fail": _NOTHING, "min": points, "sum": points / len(cases)}[rule]
    node = Node(
        _node_name(folder.name),
        groups or tuple(Leaf(case.name, worth) for case in cases),
        scores="min" if rule == "min" else "sum",
        stops_at_failure=rule == "pass-fail" or (rule == "min" and not groups),
        requires=tuple(map(_node_name, required)),
        all_or_nothing=points if rule == "pass-fail" else None,
    )
    if groups and rule != "pass-fail":
        reachable = SCORES[rule]([tree.best[group.name] or _NOTHING for group in groups])
        if bounded and reachable > points:
            raise settings.wrong("max_score", say("at least what its groups are worth"))
        points = reachable
    tree.best[node.name] = points
    return node
