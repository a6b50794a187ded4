"""The parts of a formula as MathML, with the spaces that TeX would put between them."""

import html
from collections.abc import Sequence
from dataclasses import dataclass, replace

from app.problems.statements import vocabulary

TAGS = set(
    """math mfrac mi mn mo mover mpadded mphantom mroot mrow mspace msqrt mstyle msub msubsup msup mtable mtd
    mtext mtr munder munderover""".split()  # noqa: SIM905
)
ATTRIBUTES = set(
    """accent class display displaystyle linethickness lspace mathcolor mathvariant maxsize minsize
    movablelimits rspace scriptlevel stretchy symmetric width""".split()  # noqa: SIM905
)

_BEFORE_A_SIGN = ("bin", "rel", "open", "punct", "op")


@dataclass(frozen=True)
class Setting:
    """`level` counts how deep in scripts and fractions the size is. A `display` has room for limits."""

    display: bool = False
    level: int = 0
    font: str = ""

    def in_script(self) -> "Setting":
        return replace(self, display=False, level=self.level + 1)


@dataclass(frozen=True)
class Atom:
    """One element. With `limits`, its scripts go beneath and above it."""

    markup: str
    role: str = "ord"
    limits: bool = False


def element(tag: str, *children: str, **attributes: str) -> str:
    written = (f' {name.rstrip("_")}="{html.escape(value)}"' for name, value in attributes.items() if value)
    return f"<{tag}{''.join(written)}>{''.join(children)}</{tag}>"


def space(ems: float) -> Atom:
    return Atom(element("mspace", width=f"{ems:.3g}em"), "space")


def operator(text: str, **attributes: str) -> str:
    """Without the browser's own spacing, which differs from TeX's and stays in scripts."""
    plain = {"lspace": "0", "rspace": "0", "stretchy": "false", "movablelimits": ""}
    return element("mo", html.escape(text), **plain | attributes)


def words(text: str, font: str = "") -> str:
    return element("mtext", html.escape(text).replace(" ", "\xa0"), class_=font)


def bracket(character: str, size: str = "") -> str:
    if character == ".":
        return ""
    return operator(character, stretchy="true", symmetric="true", minsize=size, maxsize=size)


def fenced(ends: str, inside: str) -> str:
    return element("mrow", bracket(ends[0]), inside, bracket(ends[1])) if ends.strip(".") else inside


def character(text: str, setting: Setting) -> Atom:
    """A letter, a number or a sign."""
    font = setting.font
    if font.isupper():
        text, font = "".join(vocabulary.in_alphabet(each, font) for each in text), ""
    if text[0].isdigit():
        return Atom(element("mn", text, class_=font.replace("bold italic", "bold")))
    role = vocabulary.role(text)
    if text.isalpha() and role == "ord":
        # As in TeX, Greek capitals are upright.
        variant = "normal" if font or "Α" <= text <= "Ω" else ""
        return Atom(element("mi", text, mathvariant=variant, class_=font))
    markup = operator(text, class_=font, movablelimits="false" if role == "op" else "")
    return Atom(markup, role, limits=role == "op" and setting.display and not "∫" <= text <= "∳")


def spaced(atoms: Sequence[Atom], setting: Setting) -> list[Atom]:
    result: list[Atom] = []
    before = ""
    for at, atom in enumerate(atoms):
        role = atom.role
        # Such a minus is a sign, and not a subtraction.
        if role == "bin" and (not before or before in _BEFORE_A_SIGN or at == len(atoms) - 1):
            role = "ord"
        if role != "space":
            if before and (gap := _gap(before, role, in_script=setting.level > 0)):
                result.append(space(gap))
            before = role
        result.append(atom)
    return result


def _gap(left: str, right: str, *, in_script: bool) -> float:
    if left == "open" or right in ("close", "punct") or left == right == "rel":
        return 0
    if "rel" in (left, right) or "bin" in (left, right) or left == "punct":
        wide = 0.167 if left == "punct" else 0.278 if "rel" in (left, right) else 0.222
        return 0 if in_script else wide
    return 0.167 if "op" in (left, right) and right != "open" else 0


def row(atoms: Sequence[Atom], setting: Setting) -> str:
    """Always one element."""
    parts = [atom.markup for atom in spaced(atoms, setting)]
    return parts[0] if len(parts) == 1 else element("mrow", *parts)
