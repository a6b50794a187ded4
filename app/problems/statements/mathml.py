"""A formula in LaTeX, as MathML Core: the part of MathML that every browser draws.

latex2mathml writes the older MathML, whose fonts, alignment and boxes Chromium ignores, and it passes on
what it does not know. So only its table of symbols is used.
"""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

from app.problems.statements import vocabulary as known
from app.problems.statements.atoms import (
    Atom,
    Setting,
    bracket,
    character,
    element,
    fenced,
    operator,
    row,
    space,
    spaced,
    words,
)
from app.problems.statements.grids import grid
from judge.packages.latex.nodes import Cursor, Node, source, split_at
from judge.packages.latex.tokens import tokens_of
from judge.packages.latex.tree import nested

_LONGEST = 20_000
_ATOMS_PER_PIECE = 16
# A comment ends a line. Elsewhere the sign can only be meant as per cent.
_PER_CENT = re.compile(r"\\.|(?<!\S)%[^\n]*\n|(%)", re.S)
_SCRIPTS = {(True, False): ("msub", "munder"), (False, True): ("msup", "mover")}


class UnknownFormulaError(Exception):
    """It has a command that we do not know, or is not well formed."""


def convert(latex: str, *, display: bool) -> str:
    # Written for a site whose Markdown takes one backslash away.
    if r"\\}" in latex and r"\begin" not in latex and r"\substack" not in latex:
        latex = re.sub(r"\\(\\[{}])", r"\1", latex)
    braces = re.sub(r"\\.", "", latex, flags=re.S)
    if len(latex) > _LONGEST or braces.count("{") != braces.count("}"):
        raise UnknownFormulaError
    escaped = _PER_CENT.sub(lambda found: r"\%" if found[1] else found[0], latex)
    nodes, setting = nested(list(tokens_of(escaped))), Setting(display)
    if len(split_at(nodes, "macro", "\\")) > 1:
        nodes = [Node("env", "aligned" if len(split_at(nodes, "text", "&")) > 1 else "gathered", nodes)]
    try:
        atoms = spaced(_atoms(Cursor(nodes), setting), setting)
    except RecursionError as error:
        raise UnknownFormulaError from error
    # Chromium breaks no line inside a formula, so a long one is cut after a comma or a relation.
    pieces: list[list[str]] = [[]]
    for before, atom in zip([None, *atoms], atoms, strict=False):
        pieces[-1].append(atom.markup)
        breaks = before and before.role in ("rel", "punct", "bin") and atom.role == "space"
        if breaks and not display and len(pieces[-1]) > _ATOMS_PER_PIECE:
            pieces.append([])
    kind = "block" if display else "inline"
    return "<wbr>".join(element("math", *piece, display=kind) for piece in pieces)


def _row(nodes: Sequence[Node], setting: Setting) -> str:
    return row(_atoms(Cursor(nodes), setting), setting)


def _argument(cursor: Cursor) -> Sequence[Node]:
    cursor.skip_space()
    if not cursor.peek().text or cursor.peek().means("text", "^", "_", "&"):
        raise UnknownFormulaError
    return cursor.argument()


def _atoms(cursor: Cursor, setting: Setting, *, until_right: bool = False) -> list[Atom]:
    atoms: list[Atom] = []
    for node in cursor:
        name = node.text if node.kind == "macro" else ""
        if node.kind in ("space", "par") or name in known.UNSEEN:
            continue
        if name == "right" and until_right:
            cursor.push([node])
            break
        if name in known.FONT_SWITCHES:
            setting = replace(setting, font=known.FONT_SWITCHES[name])
        elif name in ("limits", "nolimits") and atoms:
            atoms[-1] = replace(atoms[-1], limits=name == "limits")
        elif node.means("text", "^", "_", "'", "’"):
            cursor.push([node])
            atoms.append(_scripted(atoms.pop() if atoms else Atom(element("mrow")), cursor, setting))
        elif name in known.INFIX_FRACTIONS:
            below = _atoms(cursor, setting, until_right=until_right)
            return [_fraction(name, row(atoms, setting), row(below, setting))]
        elif name in known.STYLES or name == "color":
            # Both hold to the end of the group.
            attributes = {"mathcolor": source(_argument(cursor))} if name == "color" else {}
            inner = setting
            if not attributes:
                inner = replace(setting, display=name == "displaystyle", level=known.STYLES[name])
                attributes = {"displaystyle": str(inner.display).lower(), "scriptlevel": str(inner.level)}
            rest = _atoms(cursor, inner, until_right=until_right)
            role = rest[0].role if rest and (atoms or len(rest) == 1) else "ord"
            atoms.append(Atom(element("mstyle", row(rest, inner), **attributes), role))
        else:
            atoms += _atom(node, cursor, setting)
    return atoms


def _atom(node: Node, cursor: Cursor, setting: Setting) -> list[Atom]:
    if node.kind == "macro":
        return _command(node.text, cursor, setting)
    if node.kind == "group":
        return [Atom(_row(node.children, setting))]
    if node.kind == "env" and node.text.rstrip("*") in known.GRIDS:
        return [Atom(grid(node, setting, _row))]
    if node.kind == "verb":
        return [Atom(words(node.text, "code"))]
    if node.kind != "text" or node.text in ("&", "$"):
        raise UnknownFormulaError
    if node.text == "~" or node.text.isspace():
        return [space(known.SPACES[" "])]
    if setting.font == "code":
        return [Atom(words(node.text, "code"))]
    return [character(known.TYPED.get(each, each), setting) for each in re.findall(r"\d+|.", node.text)]


def _scripted(base: Atom, cursor: Cursor, setting: Setting) -> Atom:
    scripts: dict[str, list[Atom]] = {}
    primes, inner = "", setting.in_script()
    while True:
        cursor.skip_space()
        mark = cursor.peek().text
        if cursor.take("text", "'", "’"):
            primes += "′"
        elif cursor.take("text", "^", "_"):
            if mark in scripts:
                raise UnknownFormulaError
            cursor.skip_space()
            if cursor.peek().kind == "macro":
                scripts[mark] = _atom(next(iter(cursor)), cursor, inner)
            else:
                scripts[mark] = _atoms(Cursor(_argument(cursor)), inner)
        else:
            break
    if primes:
        scripts["^"] = [Atom(operator(primes)), *scripts.get("^", [])]
    tags = _SCRIPTS.get(("_" in scripts, "^" in scripts), ("msubsup", "munderover"))
    rows = (row(scripts[mark], inner) for mark in "_^" if mark in scripts)
    return Atom(element(tags[base.limits], base.markup, *rows), base.role)


def _fraction(name: str, above: str, below: str) -> Atom:
    ends, has_bar = known.FRACTIONS[name]
    markup = fenced(ends, element("mfrac", above, below, linethickness="" if has_bar else "0"))
    if name in ("dfrac", "cfrac", "dbinom", "tfrac", "tbinom"):
        markup = element("mstyle", markup, displaystyle=str(name[0] != "t").lower(), scriptlevel="0")
    return Atom(markup)


def _delimiter(cursor: Cursor) -> str:
    node, *more = _argument(cursor) or [Node("par")]
    text = known.symbol(node.text) if node.kind == "macro" else node.text
    if more or not text or len(text) > 1 or text.isalnum():
        raise UnknownFormulaError
    return {"<": "⟨", ">": "⟩"}.get(text, text)


def _command(name: str, cursor: Cursor, setting: Setting) -> list[Atom]:
    if name in known.SPACES:
        return [space(known.SPACES[name])]
    if name in known.FUNCTIONS:
        return [Atom(element("mi", name), "op", limits=known.FUNCTIONS[name] and setting.display)]
    if name in known.FONTS:
        return [Atom(_row(_argument(cursor), replace(setting, font=known.FONTS[name])))]
    if name in known.TEXT_FONTS:
        return [Atom(row(_text(Cursor(_argument(cursor)), known.TEXT_FONTS[name], setting), setting))]
    if name in known.SIZES:
        role = {"l": "open", "r": "close", "m": "rel"}.get(name[-1], "ord")
        return [Atom(element("mrow", bracket(_delimiter(cursor), f"{known.SIZES[name]}em")), role)]
    if name in ("bmod", "mod", "pmod"):
        mod = Atom(element("mi", "mod"), "bin")
        if name != "pmod":
            return [mod] if name == "bmod" else [space(0.444), replace(mod, role="op"), space(0.167)]
        inside = [character("(", setting), replace(mod, role="ord"), space(0.333)]
        return [space(0.444), *inside, Atom(_row(_argument(cursor), setting)), character(")", setting)]
    if name in ("hspace", "kern", "mkern", "hskip", "mskip"):
        return [_measured_space(cursor)]
    if name in ("tag", "label"):
        cursor.take("text", "*")
        label = source(_argument(cursor))
        return [space(2), Atom(words(f"({label})"))] if name == "tag" else []
    if atom := _construct(name, cursor, setting) or _decoration(name, cursor, setting):
        return [atom]
    if symbol := known.symbol(name):
        return [Atom(words(symbol, "code")) if setting.font == "code" else character(symbol, setting)]
    raise UnknownFormulaError


def _construct(name: str, cursor: Cursor, setting: Setting) -> Atom | None:
    if name in known.FRACTIONS:
        large = setting.display or name in ("dfrac", "cfrac", "dbinom")
        inner = replace(setting, display=False) if large else setting.in_script()
        return _fraction(name, _row(_argument(cursor), inner), _row(_argument(cursor), inner))
    if name in known.ROLES:
        return Atom(_row(_argument(cursor), setting), known.ROLES[name], name == "mathop" and setting.display)
    match name:
        case "left":
            opening, inside = _delimiter(cursor), _atoms(cursor, setting, until_right=True)
            if not cursor.take("macro", "right"):
                raise UnknownFormulaError
            parts = "".join(atom.markup for atom in spaced(inside, setting))
            return Atom(element("mrow", bracket(opening), parts, bracket(_delimiter(cursor))))
        case "middle":
            return Atom(bracket(_delimiter(cursor)), "rel")
        case "sqrt":
            degree, inside_root = cursor.optional(), _row(_argument(cursor), setting)
            if degree:
                return Atom(element("mroot", inside_root, _row(degree, setting.in_script())))
            return Atom(element("msqrt", inside_root))
        case "operatorname":
            limits = cursor.take("text", "*") and setting.display
            return Atom(_row(_argument(cursor), replace(setting, font="upright")), "op", limits)
        case "not":
            negated = _delimiter(cursor).translate({ord("⟨"): "<", ord("⟩"): ">", ord("|"): "∣"})
            return Atom(operator(unicodedata.normalize("NFC", negated + "\u0338")), "rel")
        case "substack":
            return Atom(grid(Node("env", name, _argument(cursor)), setting, _row))
        case "textcolor":
            colour = source(_argument(cursor))
            return Atom(element("mstyle", _row(_argument(cursor), setting), mathcolor=colour))
        case "phantom" | "hphantom" | "vphantom":
            unseen = element("mphantom", _row(_argument(cursor), setting))
            return Atom(element("mpadded", unseen, width="0") if name == "vphantom" else unseen)
    return None


def _decoration(name: str, cursor: Cursor, setting: Setting) -> Atom | None:
    """Something over, under or around its argument."""
    if name in known.LINES:
        return Atom(element("mrow", _row(_argument(cursor), setting), class_=known.LINES[name]))
    if accent := known.ACCENTS.get(name) or known.WIDE_ACCENTS.get(name):
        mark = operator(
            accent, stretchy=str(name in known.WIDE_ACCENTS).lower(), class_="vec" * (name == "vec")
        )
        return Atom(element("mover", _row(_argument(cursor), setting), mark, accent="true"))
    if name in known.BRACES:
        tag, brace = known.BRACES[name]
        return Atom(
            element(tag, _row(_argument(cursor), setting), operator(brace, stretchy="true")), limits=True
        )
    if name in known.ARROWS:
        below, above = (
            _row(each, setting.in_script()) for each in (cursor.optional() or [], _argument(cursor))
        )
        above = element("mrow", space(0.5).markup, above, space(0.5).markup)
        return Atom(element("munderover", operator(known.ARROWS[name], stretchy="true"), below, above), "rel")
    if name in ("overset", "underset", "stackrel"):
        script, base = (
            _row(_argument(cursor), setting.in_script()),
            _atoms(Cursor(_argument(cursor)), setting),
        )
        markup = element("munder" if name == "underset" else "mover", row(base, setting), script)
        return Atom(markup, base[0].role if len(base) == 1 else "ord")
    return None


def _measured_space(cursor: Cursor) -> Atom:
    cursor.take("text", "*")
    length = ""
    for _ in range(12):
        length += source(_argument(cursor)).replace(" ", "")
        if (found := re.fullmatch(r"(-?\d*\.?\d+)([a-z]{2})", length)) and found[2] in known.EMS_PER_UNIT:
            return space(min(max(float(found[1]) * known.EMS_PER_UNIT[found[2]], 0), 20))
    raise UnknownFormulaError


def _text(cursor: Cursor, font: str, setting: Setting) -> list[Atom]:
    atoms: list[Atom] = []
    run = ""
    for node in cursor:
        name = node.text if node.kind == "macro" else ""
        if node.kind in ("text", "verb"):
            run += " " if node.text == "~" and font != "code" else node.text
        elif node.kind in ("space", "par") or name in known.SPACES:
            run += " "
        elif name and (symbol := known.symbol(name)):
            run += symbol
            if name.isalpha():
                cursor.skip_space()
        else:
            atoms += [Atom(words(run, font))] if run else []
            run = ""
            if node.kind == "math":
                atoms.append(Atom(_row(node.children, replace(setting, display=False, font=""))))
            elif node.kind == "group":
                atoms += _text(Cursor(node.children), font, setting)
            elif name in known.TEXT_FONTS:
                atoms += _text(Cursor(_argument(cursor)), f"{font} {known.TEXT_FONTS[name]}".strip(), setting)
            else:
                raise UnknownFormulaError
    return [*atoms, Atom(words(run, font))] if run else atoms
