"""LaTeX as nodes, and a cursor that reads the arguments of macros among them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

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


OPEN, CLOSE, NOTHING = Node("group", "{"), Node("close", "}"), Node("text")


class Cursor:
    """Reads nodes, and the arguments of a macro among them."""

    def __init__(self, nodes: Sequence[Node]) -> None:
        self._left = list(reversed(nodes))

    def __iter__(self) -> Iterator[Node]:
        while self._left:
            yield self._left.pop()

    def peek(self) -> Node:
        return self._left[-1] if self._left else NOTHING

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


def split_at(nodes: Sequence[Node], kind: Literal["macro", "text"], *texts: str) -> list[list[Node]]:
    parts: list[list[Node]] = [[]]
    for node in nodes:
        if node.means(kind, *texts):
            parts.append([])
        else:
            parts[-1].append(node)
    return parts


def skip_arguments(cursor: Cursor, arguments: str) -> None:
    for argument in arguments:
        if argument == "o":
            cursor.optional()
        else:
            cursor.argument()


def skip_row_gap(cursor: Cursor) -> None:
    cursor.take("text", "*")
    gap = cursor.optional()
    if gap is not None and not re.fullmatch(r"[-\d. ]{0,12}(?:pt|mm|cm|in|e[mx]|\\\w+)", source(gap)):
        cursor.push([Node("text", " ["), *gap, Node("text", "]")])
