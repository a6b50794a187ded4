"""Where the formulas are in Markdown."""

import bisect
import html
import re

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.rules_inline import StateInline

from app.problems.statements import mathml

# Only words inside a formula may hold dollars of their own.
_INSIDE = r"(?>(?:\\(?:text[a-z]{0,6}|mbox)\{(?>(?:[^{}]|\{[^{}]{0,99}\}){0,300})\}|\\.|[^\\$])+)"
_ENVIRONMENT = r"(?P<name>(?:equation|align|gather|multline|eqnarray)\*?)"
# Each with whether it stands on a line of its own. Polygon writes three dollars for one.
_FORMS = [
    (re.compile(pattern, re.S), display)
    for pattern, display in (
        (rf"\${{6}}(?P<latex>{_INSIDE})\${{6}}", True),
        (rf"\$\$\$(?P<latex>{_INSIDE})\$\$\$", False),
        (rf"\$\$(?P<latex>{_INSIDE})\$\$", True),
        (rf"\$(?P<latex>{_INSIDE})\$", False),
        (r"\\\((?P<latex>(?>(?:\\[^()]|[^\\])+))\\\)", False),
        (r"\\\[(?P<latex>(?>(?:\\[^\[\]]|[^\\$`])+))\\\]", True),
        # Sites that leave formulas to a script in the browser show these as formulas too.
        (r"\\\$(?P<latex>(?>(?:\\[^$]|[^\\$`\n])+))\\\$", False),
        (
            rf"(?P<latex>\\begin\{{{_ENVIRONMENT}\}}(?>(?:(?!\\(?:begin|end)\{{(?P=name)\}}).)*)\\end\{{(?P=name)\}})",
            True,
        ),
    )
]
_COMMAND = re.compile(r"(?<!\\)(?>(?:\\\\)*)(?:\\[a-zA-Z]|[_^])")
_CODE_OR_START = re.compile(r"`[^`]*`|\\.|\$")
_PRICES = re.compile(r"\$\d[^\\^_=$]*\s\$\d|\$\d[\d.,;]*\s(?=[^$]*[^\W\d]{3})[^\\^_=$]*\s\$[^\s.,;:)]")
_WORDS = re.compile(r"(?=.*[^\W\d_]{3})[^\W_]+(?:[,.]? [^\W_]+)+\.?")
_TABLE_RULE = re.compile(r"(?=.*\|)[ :|]*-[-:| ]*")
_IN_CELL = re.compile(r"\\.|`[^`\n]*`|\$(?!\s)(?>(?:\\.|[^\\$\n])+)(?<!\s)\$")
# Stands for a bar in a table's formula. It is as long, so that every position stays right.
_BAR = "\N{FULLWIDTH VERTICAL LINE}"


def plugin(markdown: MarkdownIt) -> None:
    markdown.inline.ruler.before("escape", "formula", _inline)
    markdown.block.ruler.before("table", "bars_in_formulas", _keep_bars)
    markdown.block.ruler.before("lheading", "paragraph_with_formula", _paragraph)


def _formula_at(source: str, start: int, end: int) -> tuple[re.Match[str], bool] | None:
    for form, display in _FORMS:
        if (found := form.match(source, start, end)) and _is_meant(found):
            return found, display
    return None


def _is_meant(found: re.Match[str]) -> bool:
    """Markdown escapes a bracket or a dollar with a backslash, and prices have dollars too."""
    latex = found["latex"]
    if found[0].startswith(r"\["):
        alone = not found.string[found.start() - 1 : found.start()].strip("\n")
        alone &= not found.string[found.end() : found.end() + 1].strip("\n")
        return bool(
            _COMMAND.search(latex) or ((alone or latex[0].isspace()) and re.search("[=+<>\n]", latex))
        )
    if found[0].startswith(r"\$"):
        return bool(_COMMAND.search(latex))
    # Escaped brackets around words, and the words between two prices such as 5$ and 10$.
    after_number = found.string[found.start() - 1 : found.start()].isdigit() and latex.startswith(" ")
    if (found[0].startswith(r"\(") or after_number) and _WORDS.fullmatch(latex.strip()):
        return False
    return bool(latex.strip()) and not _PRICES.fullmatch(found.string, found.start(), found.end() + 1)


def _inline(state: StateInline, silent: bool) -> bool:
    if state.src[state.pos] not in "$\\" or not (formula := _formula_at(state.src, state.pos, state.posMax)):
        return False
    found, display = formula
    latex, state.pos = found["latex"].replace(_BAR, "|"), found.end()
    # Or the sentence's full stop would begin the next line.
    if display and state.src.startswith((".", ",", ";"), state.pos, state.posMax):
        latex += state.src[state.pos]
        state.pos += 1
    if not silent:
        state.push("html_inline", "", 0).content = _as_html(latex, display=display)
    return True


def _as_html(latex: str, *, display: bool) -> str:
    try:
        drawn = mathml.convert(latex, display=display)
    except mathml.UnknownFormulaError:
        drawn = f'<span class="unknown-formula"><code>{html.escape(latex.strip())}</code></span>'
    return f'<span class="display">{drawn}</span>' if display else drawn


def _paragraph(state: StateBlock, start: int, end: int, _silent: bool) -> bool:
    """A paragraph with a formula of several lines, none of which may begin a list or underline a heading."""
    enders = state.md.block.ruler.getRules("paragraph")
    parent, state.parentType = state.parentType, "paragraph"
    line, at, spans_lines = start, state.bMarks[start], False
    while True:
        if found := _CODE_OR_START.search(state.src, at, state.eMarks[line]):
            formula = _formula_at(state.src, found.start(), state.eMarks[end - 1])
            if formula and _holds_together(*formula):
                at = formula[0].end()
                last = bisect.bisect_left(state.eMarks, at, line, end)
                line, spans_lines = last, spans_lines or last > line
            else:
                at = found.end()
            continue
        line += 1
        if line == end or state.isEmpty(line) or any(rule(state, line, end, True) for rule in enders):
            break
        at = state.bMarks[line]
        if not spans_lines and not state.src[at : state.eMarks[line]].strip("= "):
            break
    state.parentType = parent
    if spans_lines:
        state.push("paragraph_open", "p", 1)
        token = state.push("inline", "", 0)
        token.content, token.children = state.getLines(start, line, state.blkIndent, False).strip(), []
        state.push("paragraph_close", "p", -1)
        state.line = line
    return spans_lines


def _holds_together(found: re.Match[str], display: bool) -> bool:
    """A stray dollar must not swallow the blocks that follow it."""
    latex = found["latex"]
    if not display:
        return "\n" not in latex
    alone = found.string[found.start() - 1 : found.start()] in ("", "\n") and latex.startswith("\n")
    return not re.search(r"\n\s*(?:```|~~~|#)", latex) and (alone or not re.search(r"\n\s*\n", latex))


def _keep_bars(state: StateBlock, start: int, end: int, _silent: bool) -> bool:
    """In a table, the bars of $|x|$ do not end the cell. Reading the table is left to the next rule."""
    if start + 1 < end and not state.is_code_block(start):
        rule = _TABLE_RULE.fullmatch(state.src, state.bMarks[start + 1], state.eMarks[start + 1])
        if rule and "|" in state.src[state.bMarks[start] : state.eMarks[start]]:
            last = next((line for line in range(start, end) if state.isEmpty(line)), end) - 1
            first, after = state.bMarks[start], state.eMarks[last]
            table = _IN_CELL.sub(_with_bars_kept, state.src[first:after])
            state.src = state.src[:first] + table + state.src[after:]
    return False


def _with_bars_kept(found: re.Match[str]) -> str:
    return re.sub(r"(?<!\\)\|", _BAR, found[0]) if found[0].startswith("$") else found[0]
