"""Nests tokens into a shallow tree of groups, environments and formulas."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from judge.packages.latex.expanding import Expander, Lookup
from judge.packages.latex.nodes import NOTHING, OPEN, Cursor, Node

_DEEPEST = 32
_MATH_CLOSERS = {"$": "$", "$$": "$$", "$$$": "$$$", "$$$$$$": "$$$$$$", r"\(": r"\)", r"\[": r"\]"}


@dataclass
class _Open:
    opener: Node
    children: list[Node] = field(default_factory=list)


class _Builder:
    def __init__(self) -> None:
        self._stack = [_Open(NOTHING)]
        self._too_deep = 0

    def build(self, tokens: Cursor) -> list[Node]:
        for node in tokens:
            if node.kind == "math":
                self._delimiter(node.text, tokens)
            elif node.kind in ("group", "env"):
                self._open(node)
            elif node.kind in ("close", "end"):
                self._close(OPEN if node.kind == "close" else Node("env", node.text))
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


def nested(tokens: Sequence[Node]) -> list[Node]:
    return _Builder().build(Cursor(tokens))


def parse(latex: str, include: Lookup) -> list[Node]:
    expander = Expander(latex, include)
    nodes = nested(list(expander.expanded()))
    return [*nodes, Node("par"), Node("text", "[…]")] if expander.cut else nodes
