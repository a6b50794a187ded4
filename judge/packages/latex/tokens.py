"""LaTeX source as tokens, without comments.

pylatexenc's own tree does not expand macros and recurses once for each brace, so only its tokens are used.
"""

import re
from collections.abc import Iterator

from pylatexenc.latexwalker import LatexWalker
from pylatexenc.macrospec import LatexContextDb

from judge.packages.latex.nodes import CLOSE, OPEN, Node

_WORD = re.compile(r"[^\W_]+")
_SPACE = re.compile(r"[ \t\n]+")
CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\x85\u2028\u2029\ud800-\udfff\ufeff]")
_COMMENT = re.compile(r"%[^\n]*(?:\n[ \t]*(?![ \t\n]))?")
_ENVIRONMENT = re.compile(r"\\(begin|end)\s*\{([\w* .-]{1,40})\}")
_VERBATIM_OPTIONS = {
    "verbatim": "",
    "verbatim*": "",
    "comment": "",
    "Verbatim": r"(?:[ \t]*\[[^\]]{0,500}\])?",
    "lstlisting": r"(?:[ \t]*\[[^\]]{0,500}\])?",
    "minted": r"(?:[ \t]*\[[^\]]{0,500}\])?(?:\{[^}]{0,40}\})?",
}
_VERB = re.compile(
    r"\\(?:verb\*?|lstinline(?:\[[^\]\n]{0,200}\])?|mintinline\{\w+\})"
    r"(?:\{((?:[^{}\n]|\{[^{}\n]{0,200}\}){0,500})\}|([^a-zA-Z\s])(.{0,500}?)\2)"
)
_ADDRESS = re.compile(r"\\(url|href)\s*\{([^{}\s]{1,2000})\}")


def tokens_of(latex: str) -> Iterator[Node]:
    latex = CONTROL.sub("", re.sub(r"\r\n?", "\n", latex))
    walker = LatexWalker(latex, latex_context=LatexContextDb(), tolerant_parsing=True)
    state = walker.make_parsing_state()
    at = 0
    while at < len(latex) and latex[at : at + 2] != "\\":
        if found := _WORD.match(latex, at):
            yield Node("text", found[0])
        elif found := _SPACE.match(latex, at):
            yield Node("par" if found[0].count("\n") > 1 else "space", found[0])
        elif found := _COMMENT.match(latex, at):
            pass
        elif found := _VERB.match(latex, at):
            yield Node("verb", found[1] or found[3] or "")
        elif found := _ADDRESS.match(latex, at):
            yield from (Node("macro", found[1]), OPEN)
            yield from (Node("text", part) for part in re.split(r"(#)", found[2]))
            yield CLOSE
        elif found := _ENVIRONMENT.match(latex, at):
            if found[1] == "begin" and found[2] in _VERBATIM_OPTIONS:
                options, end = _VERBATIM_OPTIONS[found[2]], re.escape(rf"\end{{{found[2]}}}")
                body = re.compile(rf"{options}(.*?)(?:{end}|\Z)", re.S).match(latex, found.end())
                assert body
                if found[2] != "comment":
                    yield Node("verbatim", body[1])
                found = body
            else:
                yield Node("env" if found[1] == "begin" else "end", found[2])
        if found:
            at = found.end()
        elif latex[at] not in "\\{}":
            yield Node("math" if latex[at] == "$" else "text", latex[at])
            at += 1
        else:
            token = walker.get_token(at, environments=False, parsing_state=state)
            at += token.len
            if token.tok == "macro":
                # TeX's names are ASCII: a Cyrillic or Chinese word may follow one with no space.
                name = re.match(r"[a-zA-Z]+|.", token.arg, re.S)
                assert name
                at = token.pos + 1 + name.end()
                yield Node("macro", name[0])
            elif token.tok.startswith("mathmode"):
                yield Node("math", token.arg)
            else:
                yield OPEN if token.tok == "brace_open" else CLOSE
