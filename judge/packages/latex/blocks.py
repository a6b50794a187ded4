"""Lists and tables."""

import contextlib
import re
from collections.abc import Sequence
from dataclasses import replace

from judge.packages.latex.nodes import Cursor, Node, skip_row_gap, source, split_at
from judge.packages.latex.numbering import Numbering
from judge.packages.latex.pieces import SPACE, Piece, Read, Style, as_line, as_markdown

_MOST_COLUMNS = 40


def list_of(read: Read, numbering: Numbering, name: str, cursor: Cursor, style: Style) -> list[Piece]:
    start = re.search(r"start ?= ?([0-9]{1,6})", source(cursor.optional() or []))
    before, *items = split_at(list(cursor), "macro", "item")
    pieces = read(before, style)
    numbered = name in ("enumerate", "compactenum", "shortnums")
    texts: list[str] = []
    inline: list[Piece] = []
    for number, nodes in enumerate(items, int(start[1]) if start else 1):
        if numbered:
            numbering.current = f"item {number}"
        item = Cursor(nodes)
        label = read(item.optional() or [], replace(style, bold=name == "description"))
        item.skip_space()
        body = [*label, SPACE, *read(item, style)]
        marker = f"{number}. " if numbered else "- "
        texts.append(marker + re.sub(r"\n(?=.)", "\n" + " " * len(marker), as_markdown(body)))
        inline += [Piece("text", f" {marker}" if numbered else " • "), *body]
    gap = "\n\n" if any("\n\n" in text for text in texts) else "\n"
    return [*pieces, Piece("block", gap.join(texts), inline=inline)]


def table_of(read: Read, nodes: Sequence[Node], style: Style) -> list[Piece]:
    rows: list[list[str]] = []
    inline: list[Piece] = []
    for line in split_at(nodes, "macro", "\\", "tabularnewline"):
        cursor = Cursor(line)
        skip_row_gap(cursor)
        row: list[str] = []
        for cell in split_at(list(cursor), "text", "&"):
            pieces = read(cell, style)
            inline += [*pieces, SPACE]
            text = as_line(pieces).replace("|", r"\|")
            if len(row) >= _MOST_COLUMNS:
                row[-1] += f" {text}"
                continue
            row.append(text)
            for spanning in split_at(cell, "macro", "multicolumn")[1:2]:
                with contextlib.suppress(ValueError):
                    span = int(source(Cursor(spanning).argument()))
                    row += [""] * max(0, min(span - 1, _MOST_COLUMNS - len(row)))
        if any(row):
            rows.append(row)
    if not rows:
        return []
    width = max(map(len, rows))
    # Cells beyond the header's width would be dropped, while a short row below it is filled up.
    rows[0] += [""] * (width - len(rows[0]))
    rows.insert(1, ["---"] * width)
    return [Piece("block", "\n".join(f"| {' | '.join(row)} |" for row in rows), inline=inline)]
