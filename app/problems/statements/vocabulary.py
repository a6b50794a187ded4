"""What the commands of a formula stand for."""

import functools
import unicodedata
from typing import TypeVar

from latex2mathml.symbols_parser import SYMBOLS_FILE

_Value = TypeVar("_Value")


def _each(names: str, value: _Value) -> dict[str, _Value]:
    return dict.fromkeys(names.split(), value)


def _pairs(pairs: str) -> dict[str, str]:
    return dict(pair.split(":", 1) for pair in pairs.split())


FUNCTIONS = dict(
    _each("arccos arcsin arctan arctg arg cos cosh cot coth csc ctg deg dim exp hom ker lg ln log sec", False)
    | _each("arcctg ch cosec cotg cth sh sin sinh tan tanh tg th", False)
    # These take limits beneath them.
    | _each("argmax argmin det gcd inf lcm lim liminf limsup max min Pr sup", True)
)
FONTS = (
    _each("mathrm mathup", "upright")
    | _each("mathbf bold pmb", "bold")
    | _each("boldsymbol bm", "bold italic")
    | _each("mathbb Bbb mathbbm mathds", "DOUBLE-STRUCK")
    | _each("mathcal mathscr", "SCRIPT")
    | {"mathfrak": "FRAKTUR", "mathit": "italic", "mathsf": "sans", "mathtt": "code", "mathnormal": ""}
)
FONT_SWITCHES = _pairs("rm:upright bf:bold it:italic sf:sans tt:code cal:SCRIPT")
TEXT_FONTS = (
    _each("text mbox hbox textrm textnormal textup textmd textsc", "")
    | _each("textit emph textsl", "italic")
    | _each("texttt t", "code")
    | {"textbf": "bold", "textsf": "sans"}
)
# In em.
SPACES = (
    _each(", thinspace", 0.167)
    | _each(": > medspace", 0.222)
    | _each("; thickspace", 0.278)
    | dict.fromkeys([" ", "\n", "\t", "space", "nobreakspace"], 0.333)
    | {"enspace": 0.5, "quad": 1.0, "qquad": 2.0}
    | _each("! negthinspace negmedspace negthickspace", 0.0)
)
EMS_PER_UNIT = {"em": 1, "ex": 0.43, "pt": 0.1, "px": 0.06, "mm": 0.28, "cm": 2.8, "in": 7.2, "mu": 1 / 18}
ACCENTS = _pairs("hat:^ check:ˇ tilde:~ acute:´ grave:` dot:˙ ddot:¨ breve:˘ bar:¯ mathring:˚ vec:→")
WIDE_ACCENTS = _pairs("widehat:\u0302 widetilde:\u0303 overrightarrow:→ overleftarrow:← overleftrightarrow:↔")
BRACES = {"overbrace": ("mover", "⏞"), "underbrace": ("munder", "⏟")}
ARROWS = _pairs("xrightarrow:→ xleftarrow:← xleftrightarrow:↔ xRightarrow:⇒ xLeftarrow:⇐ xmapsto:↦")
# By the class that draws their lines in statement.css.
LINES = _pairs("overline:over underline:under boxed:boxed fbox:boxed cancel:cancel sout:struck")
STYLES = {"displaystyle": 0, "textstyle": 0, "scriptstyle": 1, "scriptscriptstyle": 2}
SIZES = {
    name + side: size
    for name, size in {"big": 1.2, "Big": 1.8, "bigg": 2.4, "Bigg": 3.0}.items()
    for side in ("", "l", "r", "m")
}
# The brackets around each, which may be none, and whether it has a bar.
FRACTIONS = _each("frac dfrac tfrac cfrac over", ("", True)) | _each(
    "binom dbinom tbinom choose", ("()", False)
)
FRACTIONS |= {"atop": ("", False), "brace": ("{}", False), "brack": ("[]", False)}
INFIX_FRACTIONS = ("over", "choose", "atop", "brace", "brack")
# The brackets around each, and how its columns are aligned. With no columns, the author gives them.
GRIDS = (
    _each("matrix smallmatrix substack", ("..", "c"))
    | _each("gather gathered multline equation displaymath", ("..", "C"))
    | _each("align aligned alignat alignedat flalign split", ("..", "RL"))
    | _each("array subarray", ("..", ""))
    | _each("cases dcases", ("{.", "l"))
    | {"rcases": (".}", "l"), "eqnarray": ("..", "RCL")}
    | {f"{name}matrix": (ends, "c") for name, ends in _pairs("p:() b:[] B:{} v:|| V:‖‖").items()}
)
ROLES = _pairs("mathord:ord mathbin:bin mathrel:rel mathpunct:punct mathopen:open mathclose:close mathop:op")
ROLES |= _each("mathinner mathclap smash", "ord")
# They change nothing that a browser could show.
UNSEEN = _each("nonumber notag allowbreak nobreak displaylimits mathstrut strut relax protect hfill", None)
UNSEEN |= _each("tiny scriptsize footnotesize small normalsize large Large LARGE huge Huge", None)

# Where the library's table has no entry, or another than LaTeX's own.
_SYMBOLS = _pairs(
    """{:{ }:} |:‖ _:_ #:# %:% &:& $:$ lt:< gt:> dots:… dotsc:… dotso:… dotsb:⋯ dotsm:⋯ dotsi:⋯ cdots:⋯
    lvert:| rvert:| vert:| lVert:‖ rVert:‖ Vert:‖ emptyset:∅ varnothing:∅ degree:° Box:□ square:□ bigcirc:◯
    blacksquare:■ triangle:△ backslash:\\ setminus:∖ colon:: S:§ P:¶ And:& hbar:ℏ iff:⟺ implies:⟹ impliedby:⟸
    cdot:⋅ bullet:∙ circ:∘ ast:∗ star:⋆ perp:⊥ bot:⊥ surd:√ textbackslash:\\ textasciitilde:~ ldotp:.
    textasciicircum:^ textless:< textgreater:> textunderscore:_ textbar:| centerdot:⋅ omicron:ο
    epsilon:ϵ varepsilon:ε phi:ϕ varphi:φ vartheta:ϑ varrho:ϱ varpi:ϖ varkappa:ϰ imath:ı jmath:ȷ
    thicksim:∼ thickapprox:≈ shortmid:∣"""
)
_ROLES = (
    dict.fromkeys('|‖/\\.…⋮′△□■∠⊥⊤#%&$_@?"', "ord")
    | dict.fromkeys("+−∗", "bin")
    | dict.fromkeys(",;", "punct")
    | {":": "rel", "!": "close", "⋯": "ord", "¬": "ord"}
)
TYPED = {"-": "−", "–": "−", "*": "∗", "·": "⋅"}


def symbol(name: str) -> str | None:
    return _SYMBOLS.get(name) or _table()[0].get(name)


def role(character: str) -> str:
    """TeX's class for it, which decides the space around it."""
    return _ROLES.get(character) or _table()[1].get(character, "ord")


def in_alphabet(character: str, alphabet: str) -> str:
    """Browsers have no style for these, but Unicode has the letters. The commonest lie apart."""
    letter = unicodedata.name(character, "").replace("LATIN ", "").replace("LETTER ", "")
    for name in (f"MATHEMATICAL {alphabet}", alphabet.replace("FRAKTUR", "BLACK-LETTER")):
        try:
            return unicodedata.lookup(f"{name} {letter}")
        except KeyError:
            continue
    return character


@functools.cache
def _table() -> tuple[dict[str, str], dict[str, str]]:
    """The symbols by command, and their roles. Accents and roots take an argument, and are no symbols."""
    symbols: dict[str, str] = {}
    aliases: dict[str, str] = {}
    roles: dict[str, str] = {}
    with open(SYMBOLS_FILE, encoding="utf-8") as file:
        rows = [line.rstrip("\n").split("^") for line in file if not line.startswith("#")]
    for code, _, latex, unicode_math, _, kind, _, comment in (row for row in rows if len(row) == 8):
        character = chr(int(code, 16))
        if kind in (*ROLES, "mathalpha", "mathfence") and not unicodedata.combining(character):
            roles[character] = ROLES.get(kind, "ord")
            symbols.setdefault(latex, character)
            same = [each.split()[1] for each in comment.split(",") if each.strip().startswith("= \\")]
            aliases = dict.fromkeys([unicode_math, *same], character) | aliases
    return {name[1:]: each for name, each in (aliases | symbols).items() if name[:1] == "\\"}, roles
