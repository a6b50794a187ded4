"""Expands the author's macros, conditionals and included files, within a budget."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from judge.packages.latex.nodes import CLOSE, OPEN, Cursor, Node, source
from judge.packages.latex.tokens import CONTROL, tokens_of

Lookup = Callable[[str], str | None]

MOST_CHARACTERS = 200_000
_MOST_EXPANDED = 200_000
_MOST_FILES = 100
_DEEPEST = 32
_DEFINERS = {"newcommand", "renewcommand", "providecommand", "DeclareRobustCommand"}
_CONDITIONAL = re.compile(r"if(?:true|false|x|num|dim|odd|case|cat|defined|[hvm]mode|pdf)?")


@dataclass(frozen=True)
class _Macro:
    body: Sequence[Node]
    arguments: int = 0
    default: Sequence[Node] | None = None


class Expander(Cursor):
    def __init__(self, latex: str, include: Lookup) -> None:
        super().__init__(list(tokens_of(latex[:MOST_CHARACTERS])))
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
                result = [each for argument in arguments for each in (OPEN, *argument, CLOSE)]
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
                self._macros[f"begin {name}"] = _Macro([OPEN, *macro.body], macro.arguments, default)
                self._macros[f"end {name}"] = _Macro([*self.argument(), CLOSE])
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
            self._macros[name] = _Macro([Node("macro", "operatorname"), OPEN, *self.argument(), CLOSE])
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
            self.push([Node(node.kind, node.text, origin=origin) for node in tokens_of(text)])
        else:
            self.push([Node("verbatim", CONTROL.sub("", text))])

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
