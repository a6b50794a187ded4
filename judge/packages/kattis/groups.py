"""The groups that people see. Where their own rules give the same scores, the tree is left out."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from checkers.messages import say
from judge.packages.kattis.package import unsupported
from judge.packages.kattis.trees import Tree
from judge.problem import Group, Test
from judge.scoring import Leaf, Node


@dataclass(frozen=True)
class Grouping:
    groups: tuple[Group, ...]
    tree: Node | None = None
    total: Fraction | None = None


def grouping(tree: Tree, tests: Mapping[str, Test], *, show_samples: bool, checker_scores: bool) -> Grouping:
    total = tree.best[""]
    if total is None:
        raise unsupported("data/testdata.yaml", say("a score with no upper bound (set “range”)"))
    *samples, secret = (child for child in tree.root.children if isinstance(child, Node))
    subtasks = [child for child in secret.children if isinstance(child, Node)]
    if len(subtasks) < len(secret.children):
        subtasks = [secret]
    nodes = [*samples, *subtasks]
    rules = [_rule(node, checker_scores) for node in nodes]
    flat = None not in rules and _only_adds_up(tree, samples, secret, subtasks)
    groups = tuple(
        Group(
            node.name,
            tree.best[node.name] or Fraction(0),
            tuple(tests[leaf.test] for leaf in node.leaves()),
            scoring=rule or "all",
            samples=show_samples and node.name == "sample",
            requires=() if node.name == "sample" else tuple(dict.fromkeys(secret.requires + node.requires)),
        )
        for node, rule in zip(nodes, rules, strict=True)
    )
    return Grouping(groups) if flat else Grouping(groups, tree.root, total)


def _rule(node: Node, checker_scores: bool) -> str | None:
    """The plain rule that scores as this node does."""
    leaves = [child for child in node.children if isinstance(child, Leaf)]
    if len(leaves) < len(node.children) or node.grader_arguments is not None:
        return None
    if node.all_or_nothing == 0:
        return "all" if node.stops_at_failure else "each"
    if node.all_or_nothing is not None:
        # A plain group would let the checker's score count.
        return None if checker_scores else "all"
    if any(leaf.if_rejected or leaf.worth < 0 or not leaf.capped for leaf in leaves):
        return None
    if node.scores == "min" or len(leaves) == 1:
        return "all"
    return "each" if node.scores in ("sum", "avg") and not node.stops_at_failure else None


def _only_adds_up(tree: Tree, samples: list[Node], secret: Node, subtasks: list[Node]) -> bool:
    root = tree.root
    above = [root] if subtasks[0] is secret else [root, secret]
    for node in above:
        if node.grader_arguments is not None or node.all_or_nothing is not None:
            return False
        if len(node.children) > 1 and (node.stops_at_failure or not (node.scores == "sum" or node.last_only)):
            return False
    if not root.only_if_accepted or root.verdicts == "always_accept":
        return True
    # A rejected submission scores nothing, so every way of earning points must lead to acceptance.
    if samples and not root.last_only:
        return False
    if secret.verdicts == "always_accept":
        return True
    return (len(subtasks) == 1 or secret.accept_if_any) and all(
        _rule(node, False) == "all" or node.accept_if_any or node.verdicts == "always_accept"
        for node in subtasks
    )
