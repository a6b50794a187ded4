"""What the macros and environments that we know stand for."""

import functools
import re
from collections.abc import Callable

from pylatexenc.latex2text import get_default_latex_context_db


def _each(names: str, value: str) -> dict[str, str]:
    return dict.fromkeys(names.split(), value)


FONTS = (
    _each("textbf bf bfseries", "bold")
    | _each("emph textit textsl underline uline em it itshape sl slshape", "italic")
    | _each("texttt t tt ttfamily path", "code")
    | _each("textrm textnormal textup rm normalfont upshape", "plain")
)
FONT_MACROS = {"emph", "underline", "uline", "t", "path"} | {name for name in FONTS if name[:4] == "text"}
LEVELS = {"chapter": 2, "section": 2, "subsection": 3, "subsubsection": 4}
SECTIONS = (
    _each("Input InputFile", "Input")
    | _each("Output OutputFile", "Output")
    | {name: name for name in ("Interaction", "Scoring", "Note", "Notes", "Constraints", "Explanation")}
)
# Arguments that hold no words: o is an optional one and m a mandatory one.
LAYOUT = (
    _each("vspace hspace phantom hphantom vphantom cline hhline pagestyle thispagestyle index", "m")
    | _each("graphicspath selectlanguage foreignlanguage lstset linespread hypersetup tikzset", "m")
    | _each("pgfplotsset psset usepgfplotslibrary", "m")
    | _each("usetikzlibrary newlength newcounter stepcounter enlargethispage noalign", "m")
    | _each("documentclass usepackage color textcolor colorbox rowcolor cellcolor captionsetup", "om")
    | _each("scalebox rotatebox cmidrule", "om")
    | _each("setlength addtolength setcounter addtocounter resizebox fontsize exmpfile", "mm")
    | _each("makebox framebox", "oo")
    | _each("linebreak pagebreak nopagebreak toprule midrule bottomrule shortstack makecell", "o")
    | {"rule": "omm", "parbox": "ooom", "raisebox": "moo", "multirow": "omom", "definecolor": "mmm"}
    | {"multicolumn": "mm"}
)
ENVIRONMENT_LAYOUT = (
    _each("figure table algorithmic", "o")
    | _each("wrapfigure wraptable", "omom")
    | _each("subfigure subtable tabular longtable array", "om")
    | _each("multicols otherlanguage spacing alignat", "m")
    | {"minipage": "ooom", "tabularx": "mom", "tabulary": "mom", "tabular*": "mom"}
)
# These change only how the words look or where they go, so nobody needs to hear that they are ignored.
APPEARANCE = set(
    """Huge LARGE Large arraybackslash arraystretch baselineskip begingroup bigbreak boldmath centering
    centerline endfirsthead endfoot endgroup endhead endlastfoot fbox fi footnotesize frenchspacing hbox
    hfil hline hrule huge indent large leavevmode linewidth makeatletter makeatother maketitle mbox
    medbreak nextsample nobreak noindent nolinebreak normalsize null protect raggedleft raggedright
    relax rmfamily sc scriptsize scshape selectfont sf sffamily sloppy small smallbreak strut text
    textsc textsf textwidth tiny vfill""".split()  # noqa: SIM905
)
FLOATS = _each("figure wrapfigure", "figure") | _each("table wraptable longtable", "table")
DRAWINGS = {"tikzpicture", "tikzcd", "circuitikz", "pgfpicture", "forest", "picture", "pspicture", "xy"}
DRAWINGS |= {"asy", "mplibcode", "gnuplot", "dot2tex"}
TABLES = {"tabular", "tabularx", "tabulary", "longtable", "array"}
LISTS = {"itemize", "enumerate", "description", "compactitem", "compactenum", "shortitems", "shortnums"}
# Each with the environment that stands for it between dollars.
DISPLAYS = (
    _each("equation displaymath", "")
    | _each("align alignat flalign eqnarray", "aligned")
    | _each("gather multline", "gathered")
)
ACCENTS = dict(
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
LIGATURES = {'"---': "—", "---": "—", "--": "–", "``": "“", "''": "”", "<<": "«", ">>": "»", "`": "‘"}
LIGATURES |= {"'": "’", "~": "\xa0"}
LIGATURE = re.compile("|".join(LIGATURES))
SUPERSCRIPTS = str.maketrans("0123456789+-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻")
MATH_TEXT = _each("text mbox hbox textrm textnormal textup textsc", "text") | {
    "t": "texttt",
    "emph": "textit",
    **{name: name for name in ("texttt", "textit", "textbf", "textsf")},
}
# LaTeX allows those on the left only inside an equation, which is written between dollars here.
MATH_ENVIRONMENTS = {"split": "aligned"}
MATH_MACROS = _each("nonumber notag ensuremath xspace allowbreak protect / - @", "") | {"bm": r"\boldsymbol"}


@functools.lru_cache(maxsize=1024)
def symbol_of(name: str) -> str | None:
    if name in _SYMBOLS:
        return _SYMBOLS[name]
    text = getattr(_known_symbols()(name), "simplify_repl", None)
    return text if isinstance(text, str) and text.strip() and "%" not in text else None


@functools.cache
def _known_symbols() -> Callable[[str], object]:
    find: Callable[[str], object] = get_default_latex_context_db().get_macro_spec
    return find
