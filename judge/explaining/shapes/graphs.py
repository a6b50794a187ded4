"""What can be said of a list of edges."""

import graphlib
from collections import defaultdict
from collections.abc import Iterable, Sequence

Edge = tuple[int, int]


def reached(edges: Iterable[Edge], start: int) -> set[int]:
    following = defaultdict(list)
    for one, other in edges:
        following[one].append(other)
    seen, waiting = {start}, [start]
    while waiting:
        for vertex in following[waiting.pop()]:
            if vertex not in seen:
                seen.add(vertex)
                waiting.append(vertex)
    return seen


def is_rooted(edges: Sequence[Edge], first: int, last: int) -> bool:
    """Whether every vertex can be reached from the first."""
    return last - first <= len(edges) and reached(edges, first) == set(range(first, last + 1))


def is_connected(edges: Sequence[Edge], first: int, last: int) -> bool:
    return is_rooted([*edges, *((other, one) for one, other in edges)], first, last)


def is_tree(edges: Sequence[Edge], first: int, last: int) -> bool:
    return len(edges) == last - first and is_connected(edges, first, last)


def is_simple(edges: Sequence[Edge]) -> bool:
    return len({frozenset(edge) for edge in edges if edge[0] != edge[1]}) == len(edges)


def is_acyclic(edges: Iterable[Edge]) -> bool:
    order = graphlib.TopologicalSorter[int]()
    for one, other in edges:
        order.add(other, one)
    try:
        order.prepare()
    except graphlib.CycleError:
        return False
    return True


def of_parents(parents: Sequence[int], last: int) -> list[Edge]:
    """The list ends with the parent of the `last` vertex. A root that is listed gives no edge."""
    children = range(last - len(parents) + 1, last + 1)
    return [(parent, child) for parent, child in zip(parents, children, strict=True) if parent != child]
