"""A statement: its front matter, its examples, and its Markdown."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from checkers.messages import say
from judge.packages.kattis.package import Package
from judge.packages.kattis.settings import Settings
from judge.packages.listings import text_member

_LARGEST = 512 << 10
_FRONT_MATTER = re.compile(r"\s{0,99}---[ \t]*\n(.*?)^(?:---|\.\.\.)[ \t]*$", re.S | re.M)


def _label(words: str, name: str) -> str:
    """A line that holds only these words, as a heading, in bold, or bare."""
    title = rf"(?:{words})(?:[ ]\d{{1,3}})?"
    return rf"^[ ]{{0,3}}(?P<{name}>\#{{0,6}})[ *_]{{0,9}}{title}[ \t*_:.\#]{{0,20}}\n{_GAP}"


def _block(name: str) -> str:
    fence = rf"(?P={name}_fence)"
    return (
        rf"^[ ]{{0,3}}(?P<{name}_fence>```|~~~)[^\n]{{0,40}}\n"
        rf"(?P<{name}>(?>(?:(?![ ]{{0,3}}{fence})[^\n]*\n)*))[ ]{{0,3}}{fence}[`~ \t]*\n{_GAP}"
    )


_GAP = r"(?>(?:[ \t]*+(?:<br ?/?>[ \t]*+)?\n){0,20})"
_EXAMPLE = re.compile(
    f"(?:{_label('primeri|примери|examples', 'all')})?"
    f"(?P<title>{_label('primer|пример|example', 'level')})?"
    + _label("ulaz|улаз|input", "input_level")
    + _block("input")
    + _label("izlaz|излаз|output", "output_level")
    + _block("output"),
    re.M | re.I,
)
_KNOWN_INPUT = re.compile(
    r"zadatak\s+sa\s+poznatim\s+ulaz|задатак\s+са\s+познатим\s+улаз"
    r"|output.only\W{1,5}(?:zadatak|задатак|task|problem)",
    re.I,
)
_SERBIAN = re.compile(r"[а-шčćžšđ]|\b(?:ulaz|izlaz|primer|broj)", re.I)
_ENGLISH = re.compile(r"\b(?:the|input|output)\b", re.I)
# Petlja draws formulas after Markdown has taken the backslashes away.
_ESCAPED_FORMULA = re.compile(r"\\\$(?=\S)([^$`\n]{1,300})(?<=\S)\\\$")


@dataclass(frozen=True)
class Example:
    """It is `regular` if it has the headings that Petlja's authoring tool makes a test from."""

    input: str
    output: str
    regular: bool


@dataclass(frozen=True)
class Statement:
    name: str
    settings: Settings
    text: str

    @property
    def examples(self) -> list[Example]:
        return [
            Example(found["input"], found["output"], (found["level"], found["input_level"]) == ("##", "###"))
            for found in _EXAMPLE.finditer(self.text)
        ]

    @property
    def says_output_only(self) -> bool:
        return bool(_KNOWN_INPUT.search(self.text))

    @property
    def language(self) -> str:
        english = len(_ENGLISH.findall(self.text)) > len(_SERBIAN.findall(self.text))
        return self.settings.text("lang", "en" if english else "sr").partition("-")[0]

    def markdown(self, samples: Sequence[Example]) -> str:
        """If the page's own samples are just the examples, they take their place. Explanations stay."""
        text = _ESCAPED_FORMULA.sub(r"$\1$", self.text)
        found = list(_EXAMPLE.finditer(text))
        if not samples or list(samples) != self.examples:
            return text
        pieces = [text[: found[0].start()], "\n---\n\n"]
        for example, end in zip(found, [*(each.start() for each in found[1:]), len(text)], strict=True):
            after = text[example.end() : end]
            leaves_it = re.match(rf"#{{1,{len(example['level'] or '#')}}}(?!#)", after)
            if len(found) > 1 and after.strip() and not leaves_it:
                pieces.append(example["title"] or "")
            pieces.append(after)
        return "".join(pieces)


def read_statement(package: Package, name: str) -> Statement:
    if name not in package.files:
        package.note(say("The package has no statement."))
        return Statement(name, Settings(name, {}), "")
    text = package.text(package.files[name], _LARGEST)
    found = _FRONT_MATTER.match(text)
    # After an empty line, so that a fault is reported with its line in the statement.
    head = text_member(name, "\n" + found[1] if found else "")
    body = text[found.end() :] if found else text
    return Statement(name, Settings.read(Package([head]), name), body.strip("\n") + "\n")
