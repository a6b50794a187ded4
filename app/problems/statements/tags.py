"""HTML in Markdown. CommonMark takes anything in angle brackets for a tag, and statements are full of
a<b and vector<int>. Here a tag has a known name, attributes with values, and an end if it needs one.
"""

import re

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.rules_inline import StateInline


def _each(names: str, *attributes: str) -> dict[str, set[str]]:
    return {name: set(attributes) for name in names.split()}


_TABLE_PARTS = _each("caption colgroup col thead tbody tfoot tr td th", "align", "colspan", "rowspan")
_BLOCKS = (
    _TABLE_PARTS
    | _each("div p table h1 h2 h3 h4 h5 h6", "align")
    | _each("blockquote center dd dl dt figcaption figure hr li pre section summary ul")
    | {"details": {"open"}, "ol": {"start", "type"}}
)
# What the sanitizer keeps.
ATTRIBUTES = (
    _BLOCKS
    | _each("abbr b big br cite code del em i ins kbd mark q s samp small span strike strong sub sup")
    | _each("tt u var wbr")
    | {"a": {"href"}, "font": {"color"}, "img": {"src", "alt", "width", "height"}}
)
_NEED_NO_END = {"br", "wbr", "hr", "img"}
_PARTS = {"table": list(_TABLE_PARTS), "ol": ["li"], "ul": ["li"], "dl": ["dd", "dt"]}
_TAG = re.compile(
    r"""<(?P<end>/?)(?P<name>[a-z][a-z1-6]{0,9})
    (?:\s++(?:[a-z-]{2,30}\s*+=\s*+(?:"[^"]*+"|'[^']*+'|[^\s"'<>=]++)|open|nowrap|markdown)){0,20}\s*+/?>""",
    re.I | re.X,
)
_END = re.compile(r"</([a-z1-6]+)\s*>", re.I)
# Neither is read as Markdown.
_LITERAL = re.compile(r"<(pre|code)\b[^<>]*+>(?>(?:(?!</?\1\b).)*)</\1\s*>", re.I | re.S)
_HIDDEN = re.compile(
    r"<!--(?>(?:(?!-->|<!--).)*)-->|<(style|script)\b[^<>]*+>(?>(?:(?!</?\1\b).)*)</\1\s*>", re.I | re.S
)


def plugin(markdown: MarkdownIt) -> None:
    markdown.inline.ruler.before("html_inline", "tag", _inline)
    markdown.block.ruler.before("code", "tags", _block, {"alt": ["paragraph", "blockquote"]})
    markdown.core.ruler.before("block", "ends", lambda state: state.env.update(ends=_ends(state.src)))


def _ends(source: str) -> set[str]:
    """The tags that are ended somewhere, by their own end or by that of their table or list."""
    written = {name.lower() for name in _END.findall(source)}
    return written | {part for name in written for part in _PARTS.get(name, ())}


def _is_tag(found: re.Match[str], ends: set[str]) -> bool:
    name = found["name"].lower()
    if name == "p" and found.string[found.start() - 1 : found.start()] in ("", "\n"):
        return name in ends or not found.string.startswith(" ", found.end())
    if name in "abiqsu" and len(found[0]) == len("<b>"):
        # An input's format is often written as <a> <b>, also in a statement that has bold text elsewhere.
        following = re.compile(rf"<(/?){name}\s*>", re.I).search(found.string, found.end())
        return bool(following and following[1])
    return name in ATTRIBUTES and (name in _NEED_NO_END or name in ends or bool(found["end"]))


def _inline(state: StateInline, silent: bool) -> bool:
    if state.src[state.pos] != "<":
        return False
    ends = state.env["ends"]
    if found := _HIDDEN.match(state.src, state.pos, state.posMax):
        content = ""
    elif found := _LITERAL.match(state.src, state.pos, state.posMax):
        content = _literal(found[0])
    elif (found := _TAG.match(state.src, state.pos, state.posMax)) and _is_tag(found, ends):
        # The page would take a rule for the samples' mark.
        content = "" if found["name"].lower() == "hr" else found[0]
    else:
        return False
    if not silent:
        state.push("html_inline", "", 0).content = content
    state.pos = found.end()
    return True


def _literal(element: str) -> str:
    ends = _ends(element)

    def escaped(bracket: re.Match[str]) -> str:
        found = _TAG.match(element, bracket.start())
        return "<" if found and _is_tag(found, ends) else "&lt;"

    return re.sub("<", escaped, element)


def _block(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """Lines of HTML, up to an empty one or a block of Markdown. Formulas among the tags are read."""
    at = state.bMarks[start] + state.tShift[start]
    whole = _HIDDEN.match(state.src, at)
    found = whole or _TAG.match(state.src, at)
    if not found:
        return False
    name = "" if whole else found["name"].lower()
    if state.is_code_block(start) and name not in _TABLE_PARTS:
        return False
    if not whole and not (name in _BLOCKS and _is_tag(found, state.env["ends"])):
        return False
    if silent:
        return True
    line, reach = start, 0
    while line < end:
        at = state.bMarks[line] + state.tShift[line]
        if line > start and at >= reach and (whole or _is_markdown(state, line, end)):
            break
        for bracket in re.finditer("<", state.src[at : state.eMarks[line]]):
            place = at + bracket.start()
            if inside := _HIDDEN.match(state.src, place) or _LITERAL.match(state.src, place):
                reach = max(reach, inside.end())
        line += 1
    token = state.push("inline", "", 0)
    token.content, token.children = state.getLines(start, line, state.blkIndent, False), []
    state.line = line
    return True


def _is_markdown(state: StateBlock, line: int, end: int) -> bool:
    rules = state.md.block.ruler.getRules("paragraph")
    return (
        state.isEmpty(line)
        or state.sCount[line] < state.blkIndent
        or any(rule(state, line, end, True) for rule in rules if rule is not _block)
    )
