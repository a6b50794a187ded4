"""LaTeX source as a shallow tree, without comments and with the author's macros and files expanded.

pylatexenc's own tree does not expand macros and recurses once for each brace, so only its tokens are used.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from pylatexenc.latexwalker import LatexWalker
from pylatexenc.macrospec import LatexContextDb

MOST_CHARACTERS = 200_000
_MOST_EXPANDED = 200_000
_MOST_FILES = 100
_DEEPEST = 32

Kind = Literal["text", "space", "par", "macro", "verb", "verbatim", "group", "env", "math", "close", "end"]


@dataclass(frozen=True, slots=True)
class Node:
    """A token. In the tree, a token that opens a group, an environment or a formula holds what follows it."""

    kind: Kind
    text: str = ""
    children: Sequence["Node"] = ()
    # The macros and files this token came out of.
    origin: tuple[str, ...] = ()

    def means(self, kind: Kind, *texts: str) -> bool:
        return self.kind == kind and (not texts or self.text in texts)


_OPEN, _CLOSE, _NOTHING = Node("group", "{"), Node("close", "}"), Node("text")
_WORD = re.compile(r"[^\W_]+")
_SPACE = re.compile(r"[ \t\n]+")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\x85\u2028\u2029\ud800-\udfff\ufeff]")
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
_MATH_CLOSERS = {"$": "$", "$$": "$$", "$$$": "$$$", "$$$$$$": "$$$$$$", r"\(": r"\)", r"\[": r"\]"}
_DEFINERS = {"newcommand", "renewcommand", "providecommand", "DeclareRobustCommand"}
_CONDITIONAL = re.compile(r"if(?:true|false|x|num|dim|odd|case|cat|defined|[hvm]mode|pdf)?")


def _tokens(latex: str) -> Iterator[Node]:
    latex = _CONTROL.sub("", re.sub(r"\r\n?", "\n", latex))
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
            yield from (Node("macro", found[1]), _OPEN)
            yield from (Node("text", part) for part in re.split(r"(#)", found[2]))
            yield _CLOSE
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
                yield _OPEN if token.tok == "brace_open" else _CLOSE


class Cursor:
    """Reads nodes, and the arguments of a macro among them."""

    def __init__(self, nodes: Sequence[Node]) -> None:
        self._left = list(reversed(nodes))

    def __iter__(self) -> Iterator[Node]:
        while self._left:
            yield self._left.pop()

    def peek(self) -> Node:
        return self._left[-1] if self._left else _NOTHING

    def push(self, nodes: Sequence[Node]) -> None:
        self._left.extend(reversed(nodes))

    def take(self, kind: Kind, *texts: str) -> bool:
        found = bool(self._left) and self.peek().means(kind, *texts)
        if found:
            self._left.pop()
        return found

    def skip_space(self) -> None:
        while self.take("space"):
            pass

    def optional(self, brackets: str = "[]") -> list[Node] | None:
        # The search is short so that a text full of unclosed brackets is still read in linear time.
        start = 1 if self.peek().means("space") else 0
        if len(self._left) <= start or not self._left[-1 - start].means("text", brackets[0]):
            return None
        ahead = self._left[:-150:-1]
        for end, node in enumerate(ahead):
            if node.kind == "par":
                break
            if node.text == brackets[1] and node.kind == "text":
                del self._left[-end - 1 :]
                return ahead[start + 1 : end]
        return None

    def argument(self) -> Sequence[Node]:
        self.skip_space()
        if not self._left or self.peek().kind in ("par", "close", "end"):
            return []
        node = self._left.pop()
        if node.kind == "group":
            return self._inside(node)
        if node.kind == "text" and len(node.text) > 1:
            self._left.append(Node("text", node.text[1:]))
            return [Node("text", node.text[0])]
        return [node]

    def _inside(self, group: Node) -> Sequence[Node]:
        return group.children


def source(nodes: Sequence[Node]) -> str:
    """Roughly what the author typed, for arguments that are names and not text."""
    return "".join(
        ("\\" if node.kind == "macro" else "")
        + (source(node.children) if node.kind == "group" else node.text)
        for node in nodes
    ).strip()


@dataclass(frozen=True)
class _Macro:
    body: Sequence[Node]
    arguments: int = 0
    default: Sequence[Node] | None = None


class _Expander(Cursor):
    def __init__(self, latex: str, include: Callable[[str], str | None]) -> None:
        super().__init__(list(_tokens(latex[:MOST_CHARACTERS])))
        self._include = include
        self._macros: dict[str, _Macro] = {}
        self._characters = MOST_CHARACTERS - len(latex)
        self._files = _MOST_FILES
        self._budget = _MOST_EXPANDED
        self.cut = self._characters < 0

    def _inside(self, group: Node) -> Sequence[Node]:
        inside: list[Node] = []
        depth = 1
        for node in self:
            depth += (node.kind == "group") - (node.kind == "close")
            if not depth:
                break
            inside.append(node)
        self._budget -= len(inside)
        return inside

    def expanded(self) -> Iterator[Node]:
        for node in self:
            name = {"macro": "", "env": "begin ", "end": "end "}.get(node.kind)
            if name is None:
                yield node
            elif (name := name + node.text) in self._macros:
                # With no conditionals to stop it, a macro that reaches itself would never end.
                if self._budget > 0 and name not in node.origin and len(node.origin) < _DEEPEST:
                    self._expand(self._macros[name], (*node.origin, name))
                else:
                    yield node
            elif name in ("input", "include", "verbatiminput", "lstinputlisting"):
                self._read_file(node)
            elif name == "iffalse":
                self._branch()
            elif name == "iftrue":
                self._drop_else()
            elif not self._define(name):
                yield node

    def _expand(self, macro: _Macro, origin: tuple[str, ...]) -> None:
        arguments: list[Sequence[Node]] = []
        if macro.default is not None:
            given = self.optional()
            arguments.append(macro.default if given is None else given)
        while len(arguments) < macro.arguments:
            arguments.append(self.argument())
        result: list[Node] = []
        body = Cursor(macro.body)
        for node in body:
            part: Sequence[Node] = [Node(node.kind, node.text, origin=origin)]
            if node.means("text", "#") and not body.take("text", "#"):
                digit = body.peek().text[:1]
                if digit and digit in "123456789"[: len(arguments)]:
                    body.argument()
                    part = arguments[int(digit) - 1]
            self._budget -= 1 + sum(len(each.text) for each in part)
            result += part
            if self._budget <= 0:
                result = [each for argument in arguments for each in (_OPEN, *argument, _CLOSE)]
                break
        self.push(result)

    def _define(self, definer: str) -> bool:
        if definer in _DEFINERS or definer in ("newenvironment", "renewenvironment"):
            self.take("text", "*")
            name = source(self.argument()).lstrip("\\")
            count = source(self.optional() or [])
            default = self.optional()
            macro = _Macro(self.argument(), int(count) if re.fullmatch("[0-9]", count) else 0, default)
            if definer in _DEFINERS:
                self._macros[name] = macro
            else:
                self._macros[f"begin {name}"] = _Macro([_OPEN, *macro.body], macro.arguments, default)
                self._macros[f"end {name}"] = _Macro([*self.argument(), _CLOSE])
        elif definer in ("def", "gdef", "edef"):
            name = source(self.argument()).lstrip("\\")
            arguments = 0
            while self.take("text", "#"):
                self.argument()
                arguments += 1
            self._macros[name] = _Macro(self.argument(), min(arguments, 9))
        elif definer == "let":
            name = source(self.argument()).lstrip("\\")
            self.skip_space()
            self.take("text", "=")
            meaning = self.argument()
            self._macros[name] = self._macros.get(source(meaning).lstrip("\\"), _Macro(meaning))
        elif definer == "DeclareMathOperator":
            self.take("text", "*")
            name = source(self.argument()).lstrip("\\")
            self._macros[name] = _Macro([Node("macro", "operatorname"), _OPEN, *self.argument(), _CLOSE])
        else:
            return False
        return True

    def _read_file(self, macro: Node) -> None:
        self.optional()
        self.skip_space()
        if self.peek().kind == "group":
            name = source(self.argument())
        else:
            name = ""
            while self.peek().kind == "text" and self.peek().text:
                name += next(iter(self)).text
        if self._files <= 0 or f"file {name}" in macro.origin:
            return
        self._files -= 1
        whole = self._include(name) or ""
        text = whole[: max(self._characters, 0)]
        self._characters -= len(text)
        self.cut |= text != whole
        if macro.text in ("input", "include"):
            origin = (*macro.origin, f"file {name}")
            self.push([Node(node.kind, node.text, origin=origin) for node in _tokens(text)])
        else:
            self.push([Node("verbatim", _CONTROL.sub("", text))])

    def _branch(self) -> tuple[list[Node], bool]:
        """The tokens up to this conditional's \\else or \\fi, and whether it was \\else."""
        nodes: list[Node] = []
        depth = 0
        for node in self:
            if node.kind == "macro":
                if not depth and node.text in ("else", "fi"):
                    return nodes, node.text == "else"
                depth += bool(_CONDITIONAL.fullmatch(node.text)) - (node.text == "fi")
            nodes.append(node)
        return nodes, False

    def _drop_else(self) -> None:
        if self._budget > 0:
            kept, has_else = self._branch()
            self._budget -= len(kept)
            if has_else:
                self._branch()
            self.push(kept)


@dataclass
class _Open:
    opener: Node
    children: list[Node] = field(default_factory=list)


class _Builder:
    def __init__(self) -> None:
        self._stack = [_Open(_NOTHING)]
        self._too_deep = 0

    def build(self, tokens: Cursor) -> list[Node]:
        for node in tokens:
            if node.kind == "math":
                self._delimiter(node.text, tokens)
            elif node.kind in ("group", "env"):
                self._open(node)
            elif node.kind in ("close", "end"):
                self._close(_OPEN if node.kind == "close" else Node("env", node.text))
            else:
                # A stray dollar must not turn the rest of the statement into a formula.
                if node.kind == "par" and self._stack[-1].opener.means("math", "$", "$$$", r"\("):
                    self._pop()
                self._stack[-1].children.append(node)
        while len(self._stack) > 1:
            self._pop()
        return self._stack[0].children

    def _open(self, node: Node) -> None:
        if len(self._stack) < _DEEPEST:
            self._stack.append(_Open(node))
        elif node.kind != "math":
            self._too_deep += 1

    def _close(self, opener: Node) -> None:
        if self._too_deep:
            self._too_deep -= 1
            return
        for depth in range(len(self._stack) - 1, 0, -1):
            if self._stack[depth].opener.means(opener.kind, opener.text):
                while len(self._stack) > depth:
                    self._pop()
                return

    def _pop(self, closed: bool = False) -> None:
        top = self._stack.pop()
        if top.opener.kind == "math" and not closed:
            self._stack[-1].children += [Node("text", top.opener.text.lstrip("\\")), *top.children]
        else:
            self._stack[-1].children.append(Node(top.opener.kind, top.opener.text, top.children))

    def _delimiter(self, text: str, tokens: Cursor) -> None:
        opener = self._stack[-1].opener
        closer = _MATH_CLOSERS[opener.text] if opener.kind == "math" else None
        # Only as many dollars as close the formula are taken: $a$$b$ is two formulas.
        while text[0] == "$" and text != closer and len(text) < 6 and tokens.take("math", "$"):
            text += "$"
        if text == closer:
            self._pop(closed=True)
        elif text in _MATH_CLOSERS:
            self._open(Node("math", text))


def parse(latex: str, include: Callable[[str], str | None]) -> list[Node]:
    expander = _Expander(latex, include)
    nodes = _Builder().build(Cursor(list(expander.expanded())))
    return [*nodes, Node("par"), Node("text", "[…]")] if expander.cut else nodes
