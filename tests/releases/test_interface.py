"""A program that was written against a release keeps working."""

import importlib

import pytest

from tests.releases import interface
from tests.releases.record import recorded


def bare(words):
    return [word.rstrip("!") for word in words]


def in_order(words):
    return bare(words[: words.index("*")] if "*" in words else words)


def breaks(name, before, now):
    if now is None:
        return ["is gone"]
    faults = [f"lacks {word}" for word in bare(before) if word not in (*bare(now), "*")]
    for word in now:
        parent = word.rpartition(".")[0]
        within_new_key = "." in parent and parent not in bare(before)
        if word.endswith("!") and word not in before and not within_new_key:
            faults.append(f"now needs {word[:-1]}")
    if name.endswith("()") and in_order(now)[: len(in_order(before))] != in_order(before):
        faults.append("has its parameters in another order")
    return faults


@pytest.mark.parametrize("release", recorded(), ids=lambda folder: folder.name)
def test_all_that_a_release_offered_is_still_there(release):
    outside, faults = interface.outside(), []
    for heading, before in interface.read(release / "interface.txt").items():
        now = outside.get(heading) or interface.entries_of(importlib.import_module(heading), before["names"])
        for name, words in before.items():
            faults += [f"{heading}: {name} {fault}" for fault in breaks(name, words, now.get(name))]
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize(
    ("today", "fault"),
    [
        (lambda first, second=1, third=2, *, named=0, other=0: None, None),
        (lambda first=0, second=1, named=0: None, None),
        (lambda first, second=1: None, "lacks named"),
        (lambda first, second, *, named=0: None, "now needs second"),
        (lambda first, second=1, *, named=0, other: None, "now needs other"),
        (lambda first, third=2, second=1, *, named=0: None, "has its parameters in another order"),
        (lambda first, *, second=1, named=0: None, "has its parameters in another order"),
    ],
)
def test_what_counts_as_a_break(today, fault):
    released = interface.parameters(lambda first, second=1, *, named=0: None)
    assert breaks("function()", released, interface.parameters(today)) == ([fault] if fault else [])
