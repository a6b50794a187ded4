"""Walks the tree, and turns text, macros and environments into pieces."""

import itertools
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from urllib.parse import quote

from judge.packages.latex.blocks import list_of, table_of
from judge.packages.latex.expanding import Lookup
from judge.packages.latex.formulas import Formulas
from judge.packages.latex.nodes import Cursor, Node, skip_arguments, skip_row_gap, source
from judge.packages.latex.numbering import Numbering
from judge.packages.latex.pieces import (
    PARAGRAPH,
    PLAIN,
    SPACE,
    Piece,
    Style,
    as_markdown,
    as_plain,
    code_block,
    display,
    heading,
    squeeze,
)
from judge.packages.latex.vocabulary import (
    ACCENTS,
    APPEARANCE,
    DISPLAYS,
    DRAWINGS,
    ENVIRONMENT_LAYOUT,
    FLOATS,
    FONT_MACROS,
    FONTS,
    LAYOUT,
    LEVELS,
    LIGATURE,
    LIGATURES,
    LISTS,
    SECTIONS,
    SUPERSCRIPTS,
    TABLES,
    symbol_of,
)

_DEEPEST = 48


class Writer:
    def __init__(self, picture: Lookup, numbering: Numbering) -> None:
        self.title: str | None = None
        self.drawings = 0
        self.unknown: set[str] = set()
        self._numbering = numbering
        self._formulas = Formulas(self._pieces, self._macro_text, numbering)
        self._picture = picture
        self._footnotes: list[list[Piece]] = []
        self._float = "figure"
        self._depth = 0
        self._samples_placed = False

    def write(self, nodes: Sequence[Node]) -> str:
        pieces = self._pieces(nodes)
        for number, note in enumerate(self._footnotes, 1):
            pieces += [PARAGRAPH, Piece("text", f"{number} ".translate(SUPERSCRIPTS)), *note]
        markdown = as_markdown(pieces)
        return markdown and markdown + "\n"

    def _pieces(self, nodes: Sequence[Node] | Cursor, style: Style = PLAIN) -> list[Piece]:
        cursor = nodes if isinstance(nodes, Cursor) else Cursor(nodes)
        if self._depth > _DEEPEST:
            return [Piece("text", source(list(cursor)), style)]
        self._depth += 1
        pieces: list[Piece] = []
        for node in cursor:
            if node.kind in ("text", "space"):
                run = [node.text]
                while cursor.peek().kind in ("text", "space") and cursor.peek().text:
                    run.append(next(iter(cursor)).text)
                text = squeeze("".join(run))
                if style.code:
                    text = text.replace("~", " ")
                else:
                    text = LIGATURE.sub(lambda found: LIGATURES[found[0]], text)
                pieces.append(Piece("text", text, style))
            elif node.kind != "macro":
                pieces += self._node(node, style)
            elif font := FONTS.get(node.text):
                cursor.skip_space()
                changed = Style(
                    bold=font == "bold" or (style.bold and font != "plain"),
                    italic=font == "italic" or (style.italic and font != "plain"),
                    code=font == "code" or (style.code and font != "plain"),
                    link=style.link,
                )
                if node.text in FONT_MACROS:
                    pieces += self._pieces(cursor.argument(), changed)
                else:
                    style = changed
            else:
                pieces += self._macro(node.text, cursor, style)
        self._depth -= 1
        return pieces

    def _node(self, node: Node, style: Style) -> list[Piece]:
        match node.kind:
            case "group":
                return self._pieces(node.children, style)
            case "env":
                return self._environment(node, style)
            case "verb":
                return [Piece("text", node.text, replace(style, code=True))]
            case "verbatim":
                return [code_block(node.text)]
            case "math" if node.text in ("$", "$$$", r"\("):
                return self._formulas.inline(node.children, style)
            case "math":
                return [display(self._formulas.formula(node.children))]
        return [PARAGRAPH]

    def _macro(self, name: str, cursor: Cursor, style: Style) -> list[Piece]:
        if name in LAYOUT:
            cursor.take("text", "*")
            if name == "cmidrule":
                cursor.optional("()")
            skip_arguments(cursor, LAYOUT[name])
            return [SPACE] if name in ("hspace", "linebreak") else []
        if (text := self._macro_text(name, cursor)) is not None:
            return [Piece("text", text, style)]
        if name in LEVELS or name in ("paragraph", "subparagraph"):
            cursor.take("text", "*")
            cursor.optional()
            if name in LEVELS:
                self._numbering.step("section")
                return [heading(LEVELS[name], self._pieces(cursor.argument()))]
            return [PARAGRAPH, *self._pieces(cursor.argument(), Style(bold=True)), SPACE]
        if name in SECTIONS:
            return self._section(name)
        match name:
            case "\\" | "newline" | "tabularnewline":
                skip_row_gap(cursor)
                return [Piece("break")]
            case "par" | "item" | "bigskip" | "medskip" | "smallskip" | "newpage" | "clearpage":
                return [PARAGRAPH]
            case "problemname" | "title":
                self._set_title(cursor.argument())
            case "Example" | "Examples" | "remainingsamples":
                return self._samples()
            case "exmp":
                return [code_block(source(cursor.argument())) for _ in range(2)]
            case "includegraphics":
                cursor.take("text", "*")
                skip_arguments(cursor, "oo")
                return self._image(cursor.argument())
            case "illustration":
                skip_arguments(cursor, "om")
                image = self._image(cursor.argument())
                return [PARAGRAPH, *image, *self._caption(cursor.argument())]
            case "caption" | "captionof" | "subcaption":
                numbered = not cursor.take("text", "*") and name != "subcaption"
                kind = source(cursor.argument()) if name == "captionof" else self._float
                cursor.optional()
                number = self._numbering.step(kind) if numbered and kind else ""
                # Only a number that the text points to is shown. It has no word, as the language is unknown.
                shown = f"{kind} {number}" in self._numbering.targets
                return self._caption(cursor.argument(), f"({number}) " if shown else "")
            case "url" | "href":
                address = re.sub(r"\\(?=\W|_)", "", source(cursor.argument()))
                if re.match(r"https?://|mailto:", address, re.I):
                    style = replace(style, link=quote(address, safe="%/:?#@!&+,;=~"))
                if name == "url":
                    return [Piece("text", address, style)]
                return self._pieces(cursor.argument(), style)
            case "tikzstyle":
                cursor.argument()
                cursor.skip_space()
                cursor.take("text", "+")
                cursor.take("text", "=")
                cursor.optional()
            case "ensuremath":
                return self._formulas.inline(cursor.argument(), style)
            case "textsuperscript" | "textsubscript":
                script = Node("text", "^" if name == "textsuperscript" else "_")
                inside = Node("group", children=[Node("macro", "text"), Node("group", "", cursor.argument())])
                return self._formulas.inline([Node("group"), script, inside], style)
            case _:
                return self._unknown(name, cursor, style)
        return []

    def _macro_text(self, name: str, cursor: Cursor) -> str | None:
        if name in ACCENTS:
            letters = as_plain(self._pieces(cursor.argument())).replace("ı", "i").replace("ȷ", "j")
            if not letters:
                return "" if name.isalpha() else name
            return unicodedata.normalize("NFC", letters[0] + ACCENTS[name] + letters[1:])
        match name:
            case "label":
                self._numbering.labels[source(cursor.argument())] = self._numbering.current
                return ""
            case "ref" | "eqref" | "autoref" | "cref" | "Cref":
                cursor.take("text", "*")
                return self._numbering.reference(name, source(cursor.argument()))
            case "footnote" | "footnotetext":
                cursor.optional()
                note: list[Piece] = []
                self._footnotes.append(note)
                mark = str(len(self._footnotes)).translate(SUPERSCRIPTS)
                note += self._pieces(cursor.argument())
                return mark if name == "footnote" else ""
            case "tikz" | "xymatrix":
                self.drawings += 1
                cursor.optional()
                cursor.skip_space()
                # The drawing is a group, or one command up to its semicolon.
                ends = ("group",) if name == "xymatrix" or cursor.peek().kind == "group" else ()
                next((each for each in cursor if each.kind in ("par", *ends) or each.text == ";"), None)
                return ""
            case "footnotemark":
                return str(len(self._footnotes) + 1).translate(SUPERSCRIPTS)
            case "enquote":
                cursor.push([Node("group", children=cursor.argument()), Node("text", "”")])
                return "“"
            case "vskip" | "hskip" | "kern" | "parindent" | "parskip" | "itemsep" | "tabcolsep":
                ahead = list(itertools.islice(cursor, 10))
                for end in range(len(ahead), 0, -1):
                    if re.fullmatch(r"=? ?-?[\d.]{1,9} ?(?:pt|mm|cm|in|em|ex)", source(ahead[:end])):
                        del ahead[:end]
                        break
                cursor.push(ahead)
                return " "
        symbol = symbol_of(name)
        # TeX eats the space after a name. Authors count on that within a word, and forget it elsewhere.
        if symbol and name.isalpha() and ((len(symbol) == 1 and symbol.isalpha()) or name[:4] == "text"):
            cursor.skip_space()
        return symbol

    def _unknown(self, name: str, cursor: Cursor, style: Style) -> list[Piece]:
        if name not in APPEARANCE:
            self.unknown.add(name)
        cursor.take("text", "*")
        pieces: list[Piece] = []
        if cursor.peek().means("text", "[") and (optional := cursor.optional()):
            pieces += [*self._pieces(optional, style), SPACE]
        while cursor.peek().kind == "group":
            pieces += self._pieces(cursor.argument(), style)
            if cursor.peek().kind == "group":
                pieces.append(SPACE)
        return pieces

    def _set_title(self, nodes: Sequence[Node]) -> None:
        self.title = self.title or as_plain(self._pieces(nodes)).strip() or None

    def _samples(self) -> list[Piece]:
        placed, self._samples_placed = self._samples_placed, True
        return [Piece("block", "" if placed else "---")]

    def _section(self, name: str) -> list[Piece]:
        # Polygon's notes explain the samples, so they come after them.
        before = self._samples() if name in ("Note", "Notes") else []
        return [*before, heading(2, [Piece("text", SECTIONS[name])])]

    def _image(self, argument: Sequence[Node]) -> list[Piece]:
        wanted = source(argument).replace(r"\_", "_").strip('"')
        name = self._picture(wanted)
        if name is None:
            return [Piece("text", f"[{wanted}]")]
        if name.lower().endswith(".pdf"):
            return [Piece("text", name, Style(link=name)), SPACE]
        return [Piece("markdown", f"![]({name})")]

    def _caption(self, nodes: Sequence[Node], number: str = "") -> list[Piece]:
        style = Style(italic=True)
        return [PARAGRAPH, Piece("text", number, style), *self._pieces(nodes, style), PARAGRAPH]

    def _environment(self, node: Node, style: Style) -> list[Piece]:
        name, cursor = node.text.rstrip("*"), Cursor(node.children)
        skip_arguments(cursor, ENVIRONMENT_LAYOUT.get(node.text, ENVIRONMENT_LAYOUT.get(name, "")))
        if name in DRAWINGS:
            self.drawings += 1
            return [PARAGRAPH]
        if name == "math":
            return self._formulas.inline(node.children, style)
        if name in DISPLAYS:
            return [self._formulas.equation(name, list(cursor), numbered=name == node.text)]
        if name in LISTS:
            return list_of(self._pieces, self._numbering, name, cursor, style)
        before = [PARAGRAPH]
        if name in SECTIONS:
            before = self._section(name)
        elif name in ("example", "examplewide"):
            before = self._samples()
        elif name == "problem":
            self._set_title(cursor.argument())
            # The files and the limits, which the page shows by itself.
            for _ in range(4):
                cursor.skip_space()
                cursor.take("group")
        outer = self._float
        self._float = "" if name in ("subfigure", "subtable") else FLOATS.get(name, outer)
        pieces = (
            table_of(self._pieces, list(cursor), style) if name in TABLES else self._pieces(cursor, style)
        )
        self._float = outer
        if name in ("quote", "quotation", "verse"):
            return [Piece("block", re.sub(r"(?m)^", "> ", as_markdown(pieces)), inline=pieces)]
        return [*before, *pieces, PARAGRAPH]
