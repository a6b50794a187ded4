"""Matrices, cases and aligned equations."""

import itertools
import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from app.problems.statements.atoms import Setting, element, fenced
from app.problems.statements.vocabulary import GRIDS
from judge.packages.latex.nodes import Cursor, Node, skip_row_gap, source, split_at

_SIDES = {"l": "left", "r": "right"}


def grid(environment: Node, setting: Setting, write: Callable[[Sequence[Node], Setting], str]) -> str:
    """Columns that are named in capitals hold equations, which are set large and close together."""
    name, cursor = environment.text.rstrip("*"), Cursor(environment.children)
    ends, columns = GRIDS[name]
    if not columns:
        cursor.optional()
        columns = re.sub(r"@\{[^}]*\}|[^lcr|]", "", source(cursor.argument()))
    elif name in ("alignat", "alignedat"):
        cursor.argument()
    equations = columns.isupper()
    classes = [
        [_SIDES.get(side.lower(), ""), "line-left" * bool(before), "line-right" * bool(after)]
        for before, side, after in re.findall(r"(\|*)(\w)(\|*)", columns)
    ] or [[]]
    inner = replace(setting, display=equations or name == "dcases")
    rows: list[list[tuple[str, list[str]]]] = []
    for line in split_at(list(cursor), "macro", "\\", "cr"):
        cells = Cursor(line)
        if rows:
            skip_row_gap(cells)
        cells.skip_space()
        ruled = False
        while cells.take("macro", "hline"):
            ruled = True
            cells.skip_space()
        if nodes := list(cells):
            rows.append([])
            for cell, own in zip(split_at(nodes, "text", "&"), itertools.cycle(classes)):
                # An empty term keeps the space before the = of &=.
                content = [Node("group", "{"), *cell] if equations and "left" in own else cell
                rows[-1].append((write(content, inner), [*own, "line-above" * ruled]))
        elif ruled and rows:
            for _, own in rows[-1]:
                own.append("line-below")
    written = (
        element("mtr", *(element("mtd", markup, class_=" ".join(filter(None, own))) for markup, own in each))
        for each in rows
    )
    kind = "equations" if equations else "tight" if name in ("substack", "subarray", "smallmatrix") else ""
    return fenced(
        ends, element("mtable", *written, class_=kind, displaystyle="true" if inner.display else "")
    )
