"""Formulas, in the part of LaTeX that Markdown statements may use."""

import itertools
import re
from collections.abc import Callable, Sequence

from judge.packages.latex.nodes import Cursor, Node, skip_row_gap, split_at
from judge.packages.latex.numbering import Numbering
from judge.packages.latex.pieces import Piece, Read, Style, as_plain, display, flatten, squeeze
from judge.packages.latex.vocabulary import DISPLAYS, DRAWINGS, MATH_ENVIRONMENTS, MATH_MACROS, MATH_TEXT


class Formulas:
    """`read` and `macro_text` convert the words inside a formula."""

    def __init__(
        self, read: Read, macro_text: Callable[[str, Cursor], str | None], numbering: Numbering
    ) -> None:
        self._read, self._macro_text, self._numbering = read, macro_text, numbering

    def equation(self, name: str, nodes: Sequence[Node], numbered: bool) -> Piece:
        rows = []
        for row in split_at(nodes, "macro", "\\"):
            counted = numbered and name != "displaymath"
            counted &= not any(node.means("macro", "nonumber", "notag") for node in row)
            number = self._numbering.step("equation") if counted else ""
            cursor = Cursor(row)
            skip_row_gap(cursor)
            formula = self.formula(list(cursor))
            if name == "eqnarray":
                formula = re.sub(r"&([^&]*)&", r"&\1 ", formula, count=1)
            if formula:
                rows.append(
                    formula
                    + (rf" \qquad ({number})" if f"equation {number}" in self._numbering.targets else "")
                )
        formula = r" \\ ".join(rows)
        grid = DISPLAYS[name]
        return display(rf"\begin{{{grid}}} {formula} \end{{{grid}}}" if grid else formula)

    def inline(self, nodes: Sequence[Node], style: Style) -> list[Piece]:
        formula = self.formula(nodes)
        return [Piece("math", formula, style)] if formula else []

    def formula(self, nodes: Sequence[Node]) -> str:
        formula = squeeze(self._math(nodes)).strip()
        # A backslash before the closing dollar would escape it.
        return formula + " {}" if formula.endswith(("\\", "$")) else formula

    def _math(self, nodes: Sequence[Node]) -> str:
        parts = []
        cursor = Cursor(nodes)
        for node in cursor:
            if node.kind == "macro":
                parts.append(self._math_macro(node.text, cursor))
            elif node.kind in ("group", "math"):
                parts.append(f"{{{self._math(node.children)}}}")
            elif node.means("env", *DRAWINGS):
                # Read as text, where it is counted among what is left out.
                self._read([node], Style())
            elif node.kind == "env":
                name = MATH_ENVIRONMENTS.get(node.text, node.text)
                parts.append(rf"\begin{{{name}}}{self._math(node.children)}\end{{{name}}}")
            elif node.kind in ("verb", "verbatim"):
                parts.append(_math_text("texttt", node.text))
            else:
                parts.append(re.sub(r"[$%]", r"\\\g<0>", node.text))
        return "".join(parts)

    def _math_macro(self, name: str, cursor: Cursor) -> str:
        if name in MATH_TEXT:
            # For most readers of Markdown, a dollar inside would end the formula.
            font = MATH_TEXT[name]
            pieces = flatten(self._read(cursor.argument(), Style(code=font == "texttt")))
            parts = [
                "".join(piece.text for piece in run) if is_math else _math_text(font, as_plain(list(run)))
                for is_math, run in itertools.groupby(pieces, lambda piece: piece.kind == "math")
            ]
            return parts[0] if len(parts) == 1 and pieces[0].kind != "math" else f"{{{''.join(parts)}}}"
        if name in ("label", "ref", "eqref", "footnote", "tikz", "xymatrix"):
            return _math_text("text", self._macro_text(name, cursor) or "")
        if name == "tag":
            cursor.take("text", "*")
            return rf"\qquad ({self._math(cursor.argument())})"
        if name == "\\":
            skip_row_gap(cursor)
        # Expansion can bring a name and a letter together that were apart in the source.
        gap = (
            " "
            if name.isalpha() and cursor.peek().kind == "text" and cursor.peek().text[:1].isalpha()
            else ""
        )
        return MATH_MACROS.get(name, f"\\{name}") + gap


def _math_text(font: str, text: str) -> str:
    symbols = {"{": r"\{", "}": r"\}", "$": r"\$", "\\": r"\backslash "}
    parts = [symbols.get(part, rf"\{font}{{{part}}}") for part in re.split(r"([{}$\\])", text) if part]
    return "".join(parts)
