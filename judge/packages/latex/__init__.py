"""LaTeX statements, in the dialects of Kattis and Polygon, as Markdown."""

import functools
from dataclasses import dataclass

from checkers.messages import Message, say
from judge.packages.latex.expanding import Lookup
from judge.packages.latex.numbering import Numbering
from judge.packages.latex.tree import parse
from judge.packages.latex.writer import Writer


@dataclass(frozen=True)
class Statement:
    title: str | None
    markdown: str
    drawings: int = 0
    unknown_commands: tuple[str, ...] = ()

    def notes(self, name: str) -> list[Message]:
        """What the organizer should know about the statement in the file `name`."""
        drawings = say(
            "{name} draws in LaTeX, as with TikZ. Drawings left out: {count}. Add them as pictures.",
            name=name,
            count=self.drawings,
        )
        unknown = say(
            "{name} has unknown commands, of which only the arguments are shown: {commands}",
            name=name,
            commands=" ".join(f"\\{command[:40]}" for command in self.unknown_commands[:20]),
        )
        return [drawings] * bool(self.drawings) + [unknown] * bool(self.unknown_commands)


def convert(latex: str, picture: Lookup, include: Lookup = lambda name: None) -> Statement:
    """`picture` gives the name a picture is served under and `include` a file's text, or None if missing."""
    nodes = parse(latex, include)
    # LaTeX stops here, so what follows may be the author's private notes.
    end = next((at for at, node in enumerate(nodes) if node.means("env", "document")), len(nodes))
    del nodes[end + 1 :]
    picture = functools.cache(picture)
    numbering = Numbering({}, set())
    writer = Writer(picture, numbering)
    markdown = writer.write(nodes)
    if numbering.referenced:
        # As in LaTeX itself, a reference may come before its label.
        targets = {numbering.labels.get(label, "") for label in numbering.referenced}
        writer = Writer(picture, Numbering(numbering.labels, targets))
        markdown = writer.write(nodes)
    return Statement(writer.title, markdown, writer.drawings, tuple(sorted(writer.unknown)))
