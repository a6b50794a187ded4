"""LaTeX statements, in the dialects of Kattis and Polygon, as Markdown."""

import contextlib
import functools
import itertools
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal
from urllib.parse import quote

from pylatexenc.latex2text import get_default_latex_context_db

from judge.packages.latex_tree import Cursor, Node, parse, source

Lookup = Callable[[str], str | None]


@dataclass(frozen=True)
class Statement:
    title: str | None
    markdown: str


@dataclass(frozen=True, slots=True)
class _Style:
    bold: bool = False
    italic: bool = False
    code: bool = False
    link: str = ""


_PLAIN = _Style()


@dataclass(frozen=True, slots=True)
class _Piece:
    kind: Literal["text", "math", "markdown", "break", "block"]
    text: str = ""
    style: _Style = _PLAIN
    # What stands for a block where only one line fits, as in a table's cell.
    inline: Sequence["_Piece"] = ()


def _each(names: str, value: str) -> dict[str, str]:
    return dict.fromkeys(names.split(), value)


_SPACE = _Piece("text", " ")
_PARAGRAPH = _Piece("block")
_DEEPEST = 48
_MOST_COLUMNS = 40

_FONTS = (
    _each("textbf bf bfseries", "bold")
    | _each("emph textit textsl underline uline em it itshape sl slshape", "italic")
    | _each("texttt t tt ttfamily path", "code")
    | _each("textrm textnormal textup rm normalfont upshape", "plain")
)
_FONT_MACROS = {"emph", "underline", "uline", "t", "path"} | {name for name in _FONTS if name[:4] == "text"}
_LEVELS = {"chapter": 2, "section": 2, "subsection": 3, "subsubsection": 4}
_SECTIONS = (
    _each("Input InputFile", "Input")
    | _each("Output OutputFile", "Output")
    | {name: name for name in ("Interaction", "Scoring", "Note", "Notes", "Constraints", "Explanation")}
)
# Arguments that hold no words: o is an optional one and m a mandatory one.
_LAYOUT = (
    _each("vspace hspace phantom hphantom vphantom cline hhline pagestyle thispagestyle index", "m")
    | _each("graphicspath selectlanguage foreignlanguage lstset linespread hypersetup tikzset", "m")
    | _each("usetikzlibrary newlength newcounter stepcounter enlargethispage noalign", "m")
    | _each("documentclass usepackage color textcolor colorbox rowcolor cellcolor captionsetup", "om")
    | _each("scalebox rotatebox cmidrule", "om")
    | _each("setlength addtolength setcounter addtocounter resizebox fontsize exmpfile", "mm")
    | _each("makebox framebox", "oo")
    | _each("linebreak pagebreak nopagebreak toprule midrule bottomrule shortstack makecell", "o")
    | {"rule": "omm", "parbox": "ooom", "raisebox": "moo", "multirow": "omom", "definecolor": "mmm"}
    | {"multicolumn": "mm"}
)
_ENVIRONMENT_LAYOUT = (
    _each("figure table algorithmic tikzpicture", "o")
    | _each("wrapfigure wraptable", "omom")
    | _each("subfigure subtable tabular longtable array", "om")
    | _each("multicols otherlanguage spacing alignat", "m")
    | {"minipage": "ooom", "tabularx": "mom", "tabulary": "mom", "tabular*": "mom"}
)
_FLOATS = _each("figure wrapfigure", "figure") | _each("table wraptable longtable", "table")
_TABLES = {"tabular", "tabularx", "tabulary", "longtable", "array"}
_LISTS = {"itemize", "enumerate", "description", "compactitem", "compactenum", "shortitems", "shortnums"}
_DISPLAYS = _each("equation displaymath", "") | _each(
    "align alignat flalign eqnarray gather multline", "matrix"
)
_ACCENTS = dict(
    zip(
        "'`\"^~=.cHkbdruv",
        "\u0301\u0300\u0308\u0302\u0303\u0304\u0307\u0327\u030b\u0328\u0331\u0323\u030a\u0306\u030c",
        strict=True,
    )
)
_SYMBOLS = (
    {character: character for character in "{}$&#_%"}
    | dict.fromkeys([" ", "\n", "\t", ";", ":", "quad", "qquad", "enspace", "hfill", "space"], " ")
    | _each("- / ! @ xspace", "")
    | _each("ldots dots", "…")
    | _each(", thinspace", "\u202f")
    | {"LaTeX": "LaTeX", "TeX": "TeX", "textbackslash": "\\", "textasciitilde": "~", "textasciicircum": "^"}
    | {"textless": "<", "textgreater": ">", "textbar": "|", "textunderscore": "_", "slash": "/", "S": "§"}
    | {"dj": "đ", "DJ": "Đ", "pounds": "£", "No": "№", "textquotedbl": '"', "lq": "‘", "rq": "’", "today": ""}
)
_LIGATURES = {'"---': "—", "---": "—", "--": "–", "``": "“", "''": "”", "<<": "«", ">>": "»", "`": "‘"}
_LIGATURES |= {"'": "’", "~": "\xa0"}
_LIGATURE = re.compile("|".join(_LIGATURES))
_SUPERSCRIPTS = str.maketrans("0123456789+-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻")
_MATH_TEXT = _each("text mbox hbox textrm textnormal textup textsc", "text") | {
    "t": "texttt",
    "emph": "textit",
    **{name: name for name in ("texttt", "textit", "textbf", "textsf")},
}
# latex2mathml knows the names on the right only.
_MATH_ENVIRONMENTS = _each("aligned gathered alignedat split", "matrix") | {"dcases": "cases"}
_MATH_MACROS = _each("nonumber notag ensuremath xspace allowbreak protect / - @", "") | {"bm": r"\boldsymbol"}


@functools.lru_cache(maxsize=1024)
def _symbol(name: str) -> str | None:
    if name in _SYMBOLS:
        return _SYMBOLS[name]
    text = getattr(_known_symbols()(name), "simplify_repl", None)
    return text if isinstance(text, str) and text.strip() and "%" not in text else None


@functools.cache
def _known_symbols() -> Callable[[str], object]:
    find: Callable[[str], object] = get_default_latex_context_db().get_macro_spec
    return find


def _escape(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>$|#]|&(?=#?\w+;|\w*$)", r"\\\g<0>", text)


def _fence(code: str, shortest: int) -> str:
    return "`" * max([shortest, *(len(run) + 1 for run in re.findall("`+", code))])


def _code_block(code: str) -> _Piece:
    code = re.sub(r"\A[ \t]*\n", "", code).rstrip()
    fence = _fence(code, 3)
    # The indentation, which Markdown removes, keeps a line of dashes from being the samples' mark.
    margin = " " if re.search(r"^---", code, re.M) else ""
    block = "\n".join(margin + line for line in (fence, *code.split("\n"), fence))
    return _Piece("block", block if code else "", inline=[_Piece("text", code, _Style(code=True))])


def _squeeze(text: str) -> str:
    return re.sub(r"[ \t\n]+", " ", text)


def _flatten(pieces: Sequence[_Piece]) -> list[_Piece]:
    flat: list[_Piece] = []
    for piece in pieces:
        flat += [_SPACE, *_flatten(piece.inline), _SPACE] if piece.kind in ("block", "break") else [piece]
    return flat


def _plain(pieces: Sequence[_Piece]) -> str:
    def readable(piece: _Piece) -> str:
        if piece.kind != "math":
            return piece.text if piece.kind == "text" else ""
        return re.sub(r"\\([a-zA-Z]+|.)|[{}]", lambda found: _symbol(found[1] or "-") or "", piece.text)

    return _squeeze("".join(map(readable, _flatten(pieces))))


def _unstyled(pieces: Sequence[_Piece]) -> str:
    parts = []
    for (kind, code), run in itertools.groupby(pieces, lambda piece: (piece.kind, piece.style.code)):
        if kind != "text":
            parts += [f"${piece.text}$" if kind == "math" else piece.text for piece in run]
            continue
        text = "".join(piece.text for piece in run).replace("\n", " ")
        if code and text:
            fence = _fence(text, 1)
            pad = " " if "`" in text or (text[0] == text[-1] == " " and text.strip()) else ""
            parts.append(fence + pad + text + pad + fence)
        else:
            parts.append(_escape(_squeeze(text)))
    return "".join(parts)


def _is_letter(character: str) -> bool:
    return bool(character.strip()) and unicodedata.category(character)[0] not in "PS"


def _emphasised(pieces: Sequence[_Piece]) -> str:
    # Markdown ignores a mark between punctuation and a letter, unless that letter is written as an entity.
    parts = [" "]
    guard = False
    for marks, run in itertools.groupby(pieces, lambda piece: 2 * piece.style.bold + piece.style.italic):
        text = _unstyled(list(run))
        core = text.strip()
        if not marks or not core:
            if text:
                parts.append(f"&#{ord(text[0])};{text[1:]}" if guard and _is_letter(text[0]) else text)
                guard = False
            continue
        before, after = text[: len(text) - len(text.lstrip())], text[len(text.rstrip()) :]
        last = "" if before else parts[-1][-1]
        if _is_letter(last) and not _is_letter(core[0]):
            parts[-1] = f"{parts[-1][:-1]}&#{ord(last)};"
        mark = ("_" if last == "*" else "*") * marks
        parts.append(before + mark + core + mark + after)
        guard = not after and (last == "*" or not _is_letter(core[-1]))
    return "".join(parts[1:])


def _line(pieces: Sequence[_Piece]) -> str:
    parts = [""]
    for link, run in itertools.groupby(_flatten(pieces), lambda piece: piece.style.link):
        text = _emphasised(list(run))
        if link and parts[-1].endswith("!"):
            parts[-1] = parts[-1][:-1] + r"\!"
        parts.append(f"[{text}]({link})" if link else text)
    return "".join(parts).strip()


def _markdown(pieces: Sequence[_Piece]) -> str:
    blocks = []
    for is_block, run in itertools.groupby(pieces, lambda piece: piece.kind == "block"):
        if is_block:
            blocks += [piece.text for piece in run]
            continue
        lines = (_line(list(line)) for _, line in itertools.groupby(run, lambda piece: piece.kind == "break"))
        paragraph = "\\\n".join(filter(None, lines))
        blocks.append(re.sub(r"^(?:\d+(?=[.)](?:\s|\\?$))|(?=[-+=~]))", r"\g<0>\\", paragraph, flags=re.M))
    return "\n\n".join(filter(None, blocks))


def _heading(level: int, pieces: Sequence[_Piece]) -> _Piece:
    text = _line(pieces)
    return _Piece("block", text and f"{'#' * level} {text}", inline=pieces)


def _display(formula: str) -> _Piece:
    return _Piece("block", f"$${formula}$$", inline=[_Piece("math", formula)]) if formula else _PARAGRAPH


def _split(nodes: Sequence[Node], kind: Literal["macro", "text"], *texts: str) -> list[list[Node]]:
    parts: list[list[Node]] = [[]]
    for node in nodes:
        if node.means(kind, *texts):
            parts.append([])
        else:
            parts[-1].append(node)
    return parts


def _skip(cursor: Cursor, arguments: str) -> None:
    for argument in arguments:
        if argument == "o":
            cursor.optional()
        else:
            cursor.argument()


def _skip_row_gap(cursor: Cursor) -> None:
    cursor.take("text", "*")
    gap = cursor.optional()
    if gap is not None and not re.fullmatch(r"[-\d. ]{0,12}(?:pt|mm|cm|in|e[mx]|\\\w+)", source(gap)):
        cursor.push([Node("text", " ["), *gap, Node("text", "]")])


class _Writer:
    def __init__(self, picture: Lookup, labels: dict[str, str], targets: set[str]) -> None:
        self.title: str | None = None
        self.labels = labels
        self.referenced: set[str] = set()
        self._targets = targets
        self._picture = picture
        self._footnotes: list[list[_Piece]] = []
        self._counts: Counter[str] = Counter()
        self._number = ""
        self._float = "figure"
        self._depth = 0
        self._samples_placed = False

    def write(self, nodes: Sequence[Node]) -> str:
        pieces = self._pieces(nodes)
        for number, note in enumerate(self._footnotes, 1):
            pieces += [_PARAGRAPH, _Piece("text", f"{number} ".translate(_SUPERSCRIPTS)), *note]
        markdown = _markdown(pieces)
        return markdown and markdown + "\n"

    def _pieces(self, nodes: Sequence[Node] | Cursor, style: _Style = _PLAIN) -> list[_Piece]:
        cursor = nodes if isinstance(nodes, Cursor) else Cursor(nodes)
        if self._depth > _DEEPEST:
            return [_Piece("text", source(list(cursor)), style)]
        self._depth += 1
        pieces: list[_Piece] = []
        for node in cursor:
            if node.kind in ("text", "space"):
                run = [node.text]
                while cursor.peek().kind in ("text", "space") and cursor.peek().text:
                    run.append(next(iter(cursor)).text)
                text = _squeeze("".join(run))
                if style.code:
                    text = text.replace("~", " ")
                else:
                    text = _LIGATURE.sub(lambda found: _LIGATURES[found[0]], text)
                pieces.append(_Piece("text", text, style))
            elif node.kind != "macro":
                pieces += self._node(node, style)
            elif font := _FONTS.get(node.text):
                cursor.skip_space()
                changed = _Style(
                    bold=font == "bold" or (style.bold and font != "plain"),
                    italic=font == "italic" or (style.italic and font != "plain"),
                    code=font == "code" or (style.code and font != "plain"),
                    link=style.link,
                )
                if node.text in _FONT_MACROS:
                    pieces += self._pieces(cursor.argument(), changed)
                else:
                    style = changed
            else:
                pieces += self._macro(node.text, cursor, style)
        self._depth -= 1
        return pieces

    def _node(self, node: Node, style: _Style) -> list[_Piece]:
        match node.kind:
            case "group":
                return self._pieces(node.children, style)
            case "env":
                return self._environment(node, style)
            case "verb":
                return [_Piece("text", node.text, replace(style, code=True))]
            case "verbatim":
                return [_code_block(node.text)]
            case "math" if node.text in ("$", "$$$", r"\("):
                return self._inline_formula(node.children, style)
            case "math":
                return [_display(self._formula(node.children))]
        return [_PARAGRAPH]

    def _macro(self, name: str, cursor: Cursor, style: _Style) -> list[_Piece]:
        if name in _LAYOUT:
            cursor.take("text", "*")
            if name == "cmidrule":
                cursor.optional("()")
            _skip(cursor, _LAYOUT[name])
            return [_SPACE] if name in ("hspace", "linebreak") else []
        if (text := self._macro_text(name, cursor)) is not None:
            return [_Piece("text", text, style)]
        if name in _LEVELS or name in ("paragraph", "subparagraph"):
            cursor.take("text", "*")
            cursor.optional()
            if name in _LEVELS:
                self._step("section")
                return [_heading(_LEVELS[name], self._pieces(cursor.argument()))]
            return [_PARAGRAPH, *self._pieces(cursor.argument(), _Style(bold=True)), _SPACE]
        if name in _SECTIONS:
            return self._section(name)
        match name:
            case "\\" | "newline" | "tabularnewline":
                _skip_row_gap(cursor)
                return [_Piece("break")]
            case "par" | "item" | "bigskip" | "medskip" | "smallskip" | "newpage" | "clearpage":
                return [_PARAGRAPH]
            case "problemname" | "title":
                self._set_title(cursor.argument())
            case "Example" | "Examples" | "remainingsamples":
                return self._samples()
            case "exmp":
                return [_code_block(source(cursor.argument())) for _ in range(2)]
            case "includegraphics":
                cursor.take("text", "*")
                _skip(cursor, "oo")
                return self._image(cursor.argument())
            case "illustration":
                _skip(cursor, "om")
                image = self._image(cursor.argument())
                return [_PARAGRAPH, *image, *self._caption(cursor.argument())]
            case "caption" | "captionof" | "subcaption":
                numbered = not cursor.take("text", "*") and name != "subcaption"
                kind = source(cursor.argument()) if name == "captionof" else self._float
                cursor.optional()
                number = self._step(kind) if numbered and kind else ""
                # Only a number that the text points to is shown. It has no word, as the language is unknown.
                shown = f"{kind} {number}" in self._targets
                return self._caption(cursor.argument(), f"({number}) " if shown else "")
            case "url" | "href":
                address = re.sub(r"\\(?=\W|_)", "", source(cursor.argument()))
                if re.match(r"https?://|mailto:", address, re.I):
                    style = replace(style, link=quote(address, safe="%/:?#@!&+,;=~"))
                if name == "url":
                    return [_Piece("text", address, style)]
                return self._pieces(cursor.argument(), style)
            case "ensuremath":
                return self._inline_formula(cursor.argument(), style)
            case "textsuperscript" | "textsubscript":
                script = Node("text", "^" if name == "textsuperscript" else "_")
                inside = Node("group", children=[Node("macro", "text"), Node("group", "", cursor.argument())])
                return self._inline_formula([Node("group"), script, inside], style)
            case _:
                return self._unknown(cursor, style)
        return []

    def _macro_text(self, name: str, cursor: Cursor) -> str | None:
        if name in _ACCENTS:
            letters = _plain(self._pieces(cursor.argument())).replace("ı", "i").replace("ȷ", "j")
            if not letters:
                return "" if name.isalpha() else name
            return unicodedata.normalize("NFC", letters[0] + _ACCENTS[name] + letters[1:])
        match name:
            case "label":
                self.labels[source(cursor.argument())] = self._number
                return ""
            case "ref" | "eqref" | "autoref" | "cref" | "Cref":
                cursor.take("text", "*")
                return self._reference(name, source(cursor.argument()))
            case "footnote" | "footnotetext":
                cursor.optional()
                note: list[_Piece] = []
                self._footnotes.append(note)
                mark = str(len(self._footnotes)).translate(_SUPERSCRIPTS)
                note += self._pieces(cursor.argument())
                return mark if name == "footnote" else ""
            case "footnotemark":
                return str(len(self._footnotes) + 1).translate(_SUPERSCRIPTS)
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
        symbol = _symbol(name)
        # TeX eats the space after a name. Authors count on that within a word, and forget it elsewhere.
        if symbol and name.isalpha() and ((len(symbol) == 1 and symbol.isalpha()) or name[:4] == "text"):
            cursor.skip_space()
        return symbol

    def _unknown(self, cursor: Cursor, style: _Style) -> list[_Piece]:
        cursor.take("text", "*")
        pieces: list[_Piece] = []
        if cursor.peek().means("text", "[") and (optional := cursor.optional()):
            pieces += [*self._pieces(optional, style), _SPACE]
        while cursor.peek().kind == "group":
            pieces += self._pieces(cursor.argument(), style)
            if cursor.peek().kind == "group":
                pieces.append(_SPACE)
        return pieces

    def _step(self, counter: str) -> str:
        self._counts[counter] += 1
        self._number = f"{counter} {self._counts[counter]}"
        return str(self._counts[counter])

    def _reference(self, macro: str, label: str) -> str:
        target = self.labels.get(label)
        self.referenced.add(label)
        if not target:
            return label
        counter, _, number = target.rpartition(" ")
        return {"ref": number, "eqref": f"({number})"}.get(macro, f"{counter.capitalize()} {number}")

    def _set_title(self, nodes: Sequence[Node]) -> None:
        self.title = self.title or _plain(self._pieces(nodes)).strip() or None

    def _samples(self) -> list[_Piece]:
        placed, self._samples_placed = self._samples_placed, True
        return [_Piece("block", "" if placed else "---")]

    def _section(self, name: str) -> list[_Piece]:
        # Polygon's notes explain the samples, so they come after them.
        before = self._samples() if name in ("Note", "Notes") else []
        return [*before, _heading(2, [_Piece("text", _SECTIONS[name])])]

    def _image(self, argument: Sequence[Node]) -> list[_Piece]:
        wanted = source(argument).replace(r"\_", "_").strip('"')
        name = self._picture(wanted)
        if name is None:
            return [_Piece("text", f"[{wanted}]")]
        if name.lower().endswith(".pdf"):
            return [_Piece("text", name, _Style(link=name)), _SPACE]
        return [_Piece("markdown", f"![]({name})")]

    def _caption(self, nodes: Sequence[Node], number: str = "") -> list[_Piece]:
        style = _Style(italic=True)
        return [_PARAGRAPH, _Piece("text", number, style), *self._pieces(nodes, style), _PARAGRAPH]

    def _environment(self, node: Node, style: _Style) -> list[_Piece]:
        name, cursor = node.text.rstrip("*"), Cursor(node.children)
        _skip(cursor, _ENVIRONMENT_LAYOUT.get(node.text, _ENVIRONMENT_LAYOUT.get(name, "")))
        if name == "math":
            return self._inline_formula(node.children, style)
        if name in _DISPLAYS:
            return [self._equation(name, list(cursor), numbered=name == node.text)]
        if name in _LISTS:
            return self._list(name, cursor, style)
        before = [_PARAGRAPH]
        if name in _SECTIONS:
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
        self._float = "" if name in ("subfigure", "subtable") else _FLOATS.get(name, outer)
        pieces = self._table(list(cursor), style) if name in _TABLES else self._pieces(cursor, style)
        self._float = outer
        if name in ("quote", "quotation", "verse"):
            return [_Piece("block", re.sub(r"(?m)^", "> ", _markdown(pieces)), inline=pieces)]
        return [*before, *pieces, _PARAGRAPH]

    def _list(self, name: str, cursor: Cursor, style: _Style) -> list[_Piece]:
        start = re.search(r"start ?= ?([0-9]{1,6})", source(cursor.optional() or []))
        before, *items = _split(list(cursor), "macro", "item")
        pieces = self._pieces(before, style)
        numbered = name in ("enumerate", "compactenum", "shortnums")
        texts: list[str] = []
        inline: list[_Piece] = []
        for number, nodes in enumerate(items, int(start[1]) if start else 1):
            if numbered:
                self._number = f"item {number}"
            item = Cursor(nodes)
            label = self._pieces(item.optional() or [], replace(style, bold=name == "description"))
            item.skip_space()
            body = [*label, _SPACE, *self._pieces(item, style)]
            marker = f"{number}. " if numbered else "- "
            texts.append(marker + re.sub(r"\n(?=.)", "\n" + " " * len(marker), _markdown(body)))
            inline += [_Piece("text", f" {marker}" if numbered else " • "), *body]
        gap = "\n\n" if any("\n\n" in text for text in texts) else "\n"
        return [*pieces, _Piece("block", gap.join(texts), inline=inline)]

    def _table(self, nodes: Sequence[Node], style: _Style) -> list[_Piece]:
        rows: list[list[str]] = []
        inline: list[_Piece] = []
        for line in _split(nodes, "macro", "\\", "tabularnewline"):
            cursor = Cursor(line)
            _skip_row_gap(cursor)
            row: list[str] = []
            for cell in _split(list(cursor), "text", "&"):
                pieces = self._pieces(cell, style)
                inline += [*pieces, _SPACE]
                text = _line(pieces).replace("|", r"\|")
                if len(row) >= _MOST_COLUMNS:
                    row[-1] += f" {text}"
                    continue
                row.append(text)
                for spanning in _split(cell, "macro", "multicolumn")[1:2]:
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
        return [_Piece("block", "\n".join(f"| {' | '.join(row)} |" for row in rows), inline=inline)]

    def _equation(self, name: str, nodes: Sequence[Node], numbered: bool) -> _Piece:
        rows = []
        for row in _split(nodes, "macro", "\\"):
            counted = numbered and name != "displaymath"
            counted &= not any(node.means("macro", "nonumber", "notag") for node in row)
            number = self._step("equation") if counted else ""
            cursor = Cursor(row)
            _skip_row_gap(cursor)
            if formula := self._formula(list(cursor)):
                rows.append(
                    formula + (rf" \qquad ({number})" if f"equation {number}" in self._targets else "")
                )
        formula = r" \\ ".join(rows)
        return _display(rf"\begin{{matrix}} {formula} \end{{matrix}}" if _DISPLAYS[name] else formula)

    def _inline_formula(self, nodes: Sequence[Node], style: _Style) -> list[_Piece]:
        formula = self._formula(nodes)
        return [_Piece("math", formula, style)] if formula else []

    def _formula(self, nodes: Sequence[Node]) -> str:
        formula = _squeeze(self._math(nodes)).strip()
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
            elif node.kind == "env":
                name = _MATH_ENVIRONMENTS.get(node.text, node.text)
                parts.append(rf"\begin{{{name}}}{self._math(node.children)}\end{{{name}}}")
            elif node.kind in ("verb", "verbatim"):
                parts.append(_math_text("texttt", node.text))
            else:
                parts.append(re.sub(r"[$%]", r"\\\g<0>", node.text))
        return "".join(parts)

    def _math_macro(self, name: str, cursor: Cursor) -> str:
        if name in _MATH_TEXT:
            # latex2mathml takes these arguments literally, and a dollar inside would end the formula.
            font = _MATH_TEXT[name]
            pieces = _flatten(self._pieces(cursor.argument(), _Style(code=font == "texttt")))
            parts = [
                "".join(piece.text for piece in run) if is_math else _math_text(font, _plain(list(run)))
                for is_math, run in itertools.groupby(pieces, lambda piece: piece.kind == "math")
            ]
            return parts[0] if len(parts) == 1 and pieces[0].kind != "math" else f"{{{''.join(parts)}}}"
        if name in ("label", "ref", "eqref", "footnote"):
            return _math_text("text", self._macro_text(name, cursor) or "")
        if name == "tag":
            cursor.take("text", "*")
            return rf"\qquad ({self._math(cursor.argument())})"
        if name == "\\":
            _skip_row_gap(cursor)
        # Expansion can bring a name and a letter together that were apart in the source.
        gap = (
            " "
            if name.isalpha() and cursor.peek().kind == "text" and cursor.peek().text[:1].isalpha()
            else ""
        )
        return _MATH_MACROS.get(name, f"\\{name}") + gap


def _math_text(font: str, text: str) -> str:
    symbols = {"{": r"\{", "}": r"\}", "$": r"\$", "\\": r"\backslash "}
    parts = [symbols.get(part, rf"\{font}{{{part}}}") for part in re.split(r"([{}$\\])", text) if part]
    return "".join(parts)


def convert(latex: str, picture: Lookup, include: Lookup = lambda name: None) -> Statement:
    """`picture` gives the name a picture is served under and `include` a file's text, or None if missing."""
    nodes = parse(latex, include)
    # LaTeX stops here, so what follows may be the author's private notes.
    end = next((at for at, node in enumerate(nodes) if node.means("env", "document")), len(nodes))
    del nodes[end + 1 :]
    picture = functools.cache(picture)
    writer = _Writer(picture, {}, set())
    markdown = writer.write(nodes)
    if writer.referenced:
        # As in LaTeX itself, a reference may come before its label.
        targets = {writer.labels.get(label, "") for label in writer.referenced}
        writer = _Writer(picture, writer.labels, targets)
        markdown = writer.write(nodes)
    return Statement(writer.title, markdown)
