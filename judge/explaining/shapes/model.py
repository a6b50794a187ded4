"""A shape is plain data: a layout of named fields, what each field holds, and facts that tie them."""

import enum
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

# The values of one round of a repeat, and of the rounds around it, by name.
Row = dict[str, Any]

# The repeat of the fields that are in no repeat.
TOP = ""


@dataclass(frozen=True)
class Term:
    """`factor` × the product of `names` + `offset`. With no names, it is just `offset`."""

    names: tuple[str, ...] = ()
    factor: int = 1
    offset: int = 0

    def of(self, row: Row) -> int:
        product = self.factor if self.names else 0
        for name in self.names:
            product *= size_of(row[name])
        return product + self.offset


@dataclass(frozen=True)
class Line:
    """The `tail` repeats one field on the rest of the line."""

    fields: tuple[str, ...]
    tail: "Repeat | None" = None
    node: Literal["line"] = "line"


@dataclass(frozen=True)
class Choice:
    """A line whose first word, the field `key`, says what follows."""

    key: str
    lines: Mapping[str, Line]
    node: Literal["choice"] = "choice"


@dataclass(frozen=True)
class Repeat:
    """`index` names the round's number, from 0. With no `count`, it goes on to the end."""

    index: str
    count: Term | None
    body: "tuple[Line | Choice | Repeat, ...]"
    node: Literal["repeat"] = "repeat"


Node = Line | Choice | Repeat


@dataclass(frozen=True)
class Field:
    """A number is kept whole, times 10 to the power of `places`. It is `low` and a multiple of `step`.

    A word has an `alphabet`, and the bounds are on its length. A `pattern` has the letters for each place.
    `choices`, if there are any, are all the values that it takes, and `forms` all that `form_of` gives.
    """

    low: int
    high: int
    step: int = 1
    places: int = 0
    padded: bool = False
    alphabet: str = ""
    pattern: tuple[str, ...] = ()
    choices: tuple[int | str, ...] = ()
    forms: tuple[str, ...] = ()

    @property
    def has_range(self) -> bool:
        """Whether its bounds say anything. Those of keywords and of words of one form do not."""
        return not (self.pattern or (self.alphabet and self.choices))

    def holds(self, value: int | str) -> bool:
        size = size_of(value)
        if not self.low <= size <= self.high or (size - self.low) % self.step:
            return False
        if self.choices:
            return value in self.choices
        if self.pattern:
            return all(letter in letters for letter, letters in zip(str(value), self.pattern, strict=True))
        if isinstance(value, int):
            return True
        return not value.strip(self.alphabet) and (not self.forms or form_of(value) in self.forms)

    def text_of(self, value: int | str) -> str:
        if isinstance(value, str) or not self.places:
            return str(value)
        whole, part = divmod(abs(value), 10**self.places)
        text = f"{'-' * (value < 0)}{whole}.{part:0{self.places}}"
        return text if self.padded else text.rstrip("0").removesuffix(".")


class Rule(enum.StrEnum):
    # Of each value.
    AT_MOST = enum.auto()
    AT_LEAST = enum.auto()
    DIFFERS = enum.auto()
    PRIME = enum.auto()
    POWER_OF_TWO = enum.auto()
    BETWEEN = enum.auto()
    # Of a list.
    INCREASING = enum.auto()
    NEVER_FALLING = enum.auto()
    DECREASING = enum.auto()
    NEVER_RISING = enum.auto()
    DISTINCT = enum.auto()
    PERMUTATION = enum.auto()
    EQUALLY_OFTEN = enum.auto()
    SAME_LENGTH = enum.auto()
    STARTS_WITH = enum.auto()
    ENDS_WITH = enum.auto()
    ONLY_LAST = enum.auto()
    TOTAL_AT_MOST = enum.auto()
    TOTAL_AT_LEAST = enum.auto()
    CHAINED = enum.auto()
    # Of two lists.
    TOTAL_WITHIN = enum.auto()
    AMONG = enum.auto()
    APART = enum.auto()
    # Of a graph.
    SIMPLE = enum.auto()
    CONNECTED = enum.auto()
    TREE = enum.auto()
    ACYCLIC = enum.auto()
    ROOTED = enum.auto()
    PASSABLE = enum.auto()
    PARENTS = enum.auto()
    # Of the cells of a grid, a word, or a list of few values.
    OCCURS_AT_LEAST = enum.auto()
    OCCURS_AT_MOST = enum.auto()
    NOT_FIRST = enum.auto()
    NOT_LAST = enum.auto()
    NOT_ON_EDGE = enum.auto()
    NOT_INSIDE = enum.auto()
    LEADS = enum.auto()
    AS_MANY = enum.auto()
    SYMMETRIC = enum.auto()
    DIAGONAL = enum.auto()
    ONLY_DIAGONAL = enum.auto()


@dataclass(frozen=True)
class Fact:
    """It holds in each list that the repeat named `scope` makes, and only on the rows that match `when`.

    A graph's `term` is its last vertex, and `values` has its first. A rule of cells has the `scope` whose
    rounds are the grid's rows, or None if each word stands alone.
    """

    rule: Rule
    scope: str | None
    fields: tuple[str, ...]
    term: Term = Term()
    values: tuple[int | str, ...] = ()
    when: tuple[str, int | str] | None = None
    # Whether the cells are the letters of the words, and not the words themselves.
    of_letters: bool = False


@dataclass(frozen=True)
class Answers:
    """What the tests' answers hold. `words` are all but the numbers, or None if there are many."""

    empty: bool = True
    negative: bool = True
    most_digits: int | None = None
    words: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Shape:
    """A `doubtful` one has a number that may say what follows in a way that was not found."""

    layout: tuple[Node, ...]
    fields: Mapping[str, Field]
    facts: tuple[Fact, ...] = ()
    answers: Answers = Answers()
    doubtful: bool = False


def size_of(value: int | str) -> int:
    return len(value) if isinstance(value, str) else value


def form_of(word: str) -> str:
    """With “a” for a run of small letters, “A” for capitals and “9” for digits: “Aa-9” for “Room-12”."""
    return re.sub("[0-9]+", "9", re.sub("[A-Z]+", "A", re.sub("[a-z]+", "a", word)))


def rows_key(index: str) -> str:
    """Where a row keeps the rows of one of its repeats."""
    return "*" + index


def parts(nodes: Sequence[Node]) -> Iterator[str | Repeat]:
    """The names of the fields and the repeats of one round, in the order of reading."""
    for node in nodes:
        if isinstance(node, Repeat):
            yield node
        elif isinstance(node, Choice):
            yield node.key
            yield from parts(list(node.lines.values()))
        else:
            yield from node.fields
            yield from filter(None, [node.tail])


def repeats(nodes: Sequence[Node]) -> Iterator[Repeat]:
    for part in parts(nodes):
        if isinstance(part, Repeat):
            yield part
            yield from repeats(part.body)


def choices(nodes: Sequence[Node]) -> Iterator[Choice]:
    for node in (*nodes, *(node for repeat in repeats(nodes) for node in repeat.body)):
        if isinstance(node, Choice):
            yield node


def homes(nodes: Sequence[Node], scope: str = TOP) -> dict[str, str]:
    """For each field and each repeat's index, the repeat that it stands in."""
    found: dict[str, str] = {}
    for part in parts(nodes):
        if isinstance(part, Repeat):
            found |= {part.index: scope} | homes(part.body, part.index)
        else:
            found[part] = scope
    return found
