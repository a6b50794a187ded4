"""Styled pieces of a statement, and how they are written in Markdown."""

import itertools
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from judge.packages.latex.nodes import Cursor, Node
from judge.packages.latex.vocabulary import symbol_of


@dataclass(frozen=True, slots=True)
class Style:
    bold: bool = False
    italic: bool = False
    code: bool = False
    link: str = ""


PLAIN = Style()


@dataclass(frozen=True, slots=True)
class Piece:
    kind: Literal["text", "math", "markdown", "break", "block"]
    text: str = ""
    style: Style = PLAIN
    # What stands for a block where only one line fits, as in a table's cell.
    inline: Sequence["Piece"] = ()


# Converts nodes in a style.
Read = Callable[[Sequence[Node] | Cursor, Style], list[Piece]]

SPACE = Piece("text", " ")
PARAGRAPH = Piece("block")


def _escape(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>$|#]|&(?=#?\w+;|\w*$)", r"\\\g<0>", text)


def _fence(code: str, shortest: int) -> str:
    return "`" * max([shortest, *(len(run) + 1 for run in re.findall("`+", code))])


def code_block(code: str) -> Piece:
    code = re.sub(r"\A[ \t]*\n", "", code).rstrip()
    fence = _fence(code, 3)
    # The indentation, which Markdown removes, keeps a line of dashes from being the samples' mark.
    margin = " " if re.search(r"^---", code, re.M) else ""
    block = "\n".join(margin + line for line in (fence, *code.split("\n"), fence))
    return Piece("block", block if code else "", inline=[Piece("text", code, Style(code=True))])


def squeeze(text: str) -> str:
    return re.sub(r"[ \t\n]+", " ", text)


def flatten(pieces: Sequence[Piece]) -> list[Piece]:
    flat: list[Piece] = []
    for piece in pieces:
        flat += [SPACE, *flatten(piece.inline), SPACE] if piece.kind in ("block", "break") else [piece]
    return flat


def as_plain(pieces: Sequence[Piece]) -> str:
    def readable(piece: Piece) -> str:
        if piece.kind != "math":
            return piece.text if piece.kind == "text" else ""
        return re.sub(r"\\([a-zA-Z]+|.)|[{}]", lambda found: symbol_of(found[1] or "-") or "", piece.text)

    return squeeze("".join(map(readable, flatten(pieces))))


def _unstyled(pieces: Sequence[Piece]) -> str:
    parts = []
    for (kind, code), run in itertools.groupby(pieces, lambda piece: (piece.kind, piece.style.code)):
        if kind != "text":
            parts += [f"${piece.text}$" if kind == "math" else piece.text for piece in run]
            continue
        text = "".join(piece.text for piece in run).replace("\n", " ")
        if code and text:
            fence = _fence(text, 1)
            pad = " " if "`" in text or (text[0] == text[-1] == " " and text.strip()) else ""
            parts.append(fence + pad + text + pad + fence)
        else:
            parts.append(_escape(squeeze(text)))
    return "".join(parts)


def _is_letter(character: str) -> bool:
    return bool(character.strip()) and unicodedata.category(character)[0] not in "PS"


def _emphasised(pieces: Sequence[Piece]) -> str:
    # Markdown ignores a mark between punctuation and a letter, unless that letter is written as an entity.
    parts = [" "]
    guard = False
    for marks, run in itertools.groupby(pieces, lambda piece: 2 * piece.style.bold + piece.style.italic):
        text = _unstyled(list(run))
        core = text.strip()
        if not marks or not core:
            if text:
                parts.append(f"&#{ord(text[0])};{text[1:]}" if guard and _is_letter(text[0]) else text)
                guard = False
            continue
        before, after = text[: len(text) - len(text.lstrip())], text[len(text.rstrip()) :]
        last = "" if before else parts[-1][-1]
        if _is_letter(last) and not _is_letter(core[0]):
            parts[-1] = f"{parts[-1][:-1]}&#{ord(last)};"
        mark = ("_" if last == "*" else "*") * marks
        parts.append(before + mark + core + mark + after)
        guard = not after and (last == "*" or not _is_letter(core[-1]))
    return _without_formula_brackets("".join(parts[1:]))


def _without_formula_brackets(line: str) -> str:
    """Escaped brackets around a sign or an underscore would be read as a formula. Code stays as it is."""
    return re.sub(
        r"(`+).*?\1|(\\\[)(?=[^\[\]]*[_^=+<>])|\\.", lambda found: "&#91;" if found[2] else found[0], line
    )


def as_line(pieces: Sequence[Piece]) -> str:
    parts = [""]
    for link, run in itertools.groupby(flatten(pieces), lambda piece: piece.style.link):
        text = _emphasised(list(run))
        if link and parts[-1].endswith("!"):
            parts[-1] = parts[-1][:-1] + r"\!"
        parts.append(f"[{text}]({link})" if link else text)
    return "".join(parts).strip()


def as_markdown(pieces: Sequence[Piece]) -> str:
    blocks = []
    for is_block, run in itertools.groupby(pieces, lambda piece: piece.kind == "block"):
        if is_block:
            blocks += [piece.text for piece in run]
            continue
        lines = (
            as_line(list(line)) for _, line in itertools.groupby(run, lambda piece: piece.kind == "break")
        )
        paragraph = "\\\n".join(filter(None, lines))
        blocks.append(re.sub(r"^(?:\d+(?=[.)](?:\s|\\?$))|(?=[-+=~]))", r"\g<0>\\", paragraph, flags=re.M))
    return "\n\n".join(filter(None, blocks))


def heading(level: int, pieces: Sequence[Piece]) -> Piece:
    text = as_line(pieces)
    return Piece("block", text and f"{'#' * level} {text}", inline=pieces)


def display(formula: str) -> Piece:
    return Piece("block", f"$${formula}$$", inline=[Piece("math", formula)]) if formula else PARAGRAPH
