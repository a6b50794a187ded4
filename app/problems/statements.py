"""Markdown with formulas, as HTML that cannot run script or load anything from elsewhere."""

import functools
import html
import re
from typing import Any
from urllib.parse import unquote

import nh3
from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

_MATH_TAGS = """math mfrac mi mn mo mover mpadded mroot mrow mspace msqrt mstyle msub msubsup msup mtable mtd
    mtext mtr munder munderover""".split()  # noqa: SIM905
_MATH_ATTRIBUTES = {"accent", "display", "displaystyle", "fence", "form", "mathvariant", "stretchy", "width"}
_PUNCTUATED_FORMULA = re.compile(r'\(?<span><math display="inline">(?:(?!</math>).)*</math></span>[).,;:]*')
FILE_NAME = re.compile(r"\w[\w.-]*")


def _formula(latex: str, options: dict[str, Any]) -> str:
    try:
        return convert(latex, display="block" if options["display_mode"] else "inline")
    except Exception:
        # The converter's errors share no base class. A reader is better served by the LaTeX than by no page.
        return f"<code>{html.escape(latex)}</code>"


_MARKDOWN = (
    MarkdownIt("commonmark", {"html": False}).enable("table").use(dollarmath_plugin, renderer=_formula)
)


@functools.lru_cache(maxsize=256)
def render(markdown: str, pictures_address: str) -> str:
    def own_pictures_only(_tag: str, attribute: str, value: str) -> str | None:
        if attribute in ("src", "href") and FILE_NAME.fullmatch(unquote(value)):
            return f"{pictures_address}/{value}"
        return None if attribute == "src" else value

    clean = nh3.clean(
        _MARKDOWN.render(markdown),
        tags=nh3.ALLOWED_TAGS | set(_MATH_TAGS),
        attributes={"a": {"href"}, "img": {"src", "alt"}, "ol": {"start"}}
        | dict.fromkeys(_MATH_TAGS, _MATH_ATTRIBUTES),
        attribute_filter=own_pictures_only,
    )
    # A browser would break the line between a formula and its bracket or comma.
    return _PUNCTUATED_FORMULA.sub(r'<span class="glued">\g<0></span>', clean)
