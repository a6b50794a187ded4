"""A shape in words, one sentence for each line of the layout, each field and each fact."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from checkers.messages import Message, say
from judge.explaining.shapes.model import Answers, Choice, Fact, Field, Line, Node, Repeat, Rule, Shape, Term
from judge.explaining.shapes.reading import tail_field

ANSWERS_KEY = "answers"

_USUAL_ANSWER = say(
    "The right answer is like those of the tests: it has no new word, sign or order of magnitude."
)
_RULES = {
    Rule.AT_MOST: say("{a} is at most {term}."),
    Rule.AT_LEAST: say("{a} is at least {term}."),
    Rule.DIFFERS: say("{a} is never {term}."),
    Rule.PRIME: say("{a} is a prime."),
    Rule.POWER_OF_TWO: say("{a} is a power of two."),
    Rule.BETWEEN: say("{a} lies between “{x}” and “{y}”."),
    Rule.INCREASING: say("The values of {a} increase."),
    Rule.NEVER_FALLING: say("The values of {a} never decrease."),
    Rule.DECREASING: say("The values of {a} decrease."),
    Rule.NEVER_RISING: say("The values of {a} never increase."),
    Rule.DISTINCT: say("The values of {all} are distinct."),
    Rule.PERMUTATION: say("The values of {a} are a permutation of the numbers from {term} up."),
    Rule.EQUALLY_OFTEN: say("Each value of {all} occurs equally often."),
    Rule.SAME_LENGTH: say("The words {a} have the same length."),
    Rule.STARTS_WITH: say("The first {a} is {term}."),
    Rule.ENDS_WITH: say("The last {a} is {term}."),
    Rule.ONLY_LAST: say("No {a} but the last is {term}."),
    Rule.TOTAL_AT_MOST: say("The sum of {a} is at most {term}."),
    Rule.TOTAL_AT_LEAST: say("The sum of {a} is at least {term}."),
    Rule.CHAINED: say("Each {a} is at least {term} more than the {b} before it."),
    Rule.TOTAL_WITHIN: say("The sum of {a} is at most the sum of {b}."),
    Rule.AMONG: say("Each {a} is among the values of {b}."),
    Rule.APART: say("No {a} is among the values of {b}."),
    Rule.SIMPLE: say("The edges {all} have no loop, and none is there twice."),
    Rule.CONNECTED: say("The edges {all} connect the vertices from {x} to {term}."),
    Rule.TREE: say("The edges {all} make a tree of the vertices from {x} to {term}."),
    Rule.ACYCLIC: say("The edges from {a} to {b} make no cycle."),
    Rule.ROOTED: say("The edges from {a} to {b} lead from vertex {x} to every other."),
    Rule.PASSABLE: say("The edges from {a} to {b} lead from vertex {x} to vertex {term}."),
    Rule.PARENTS: say("The values of {a} are the parents in a tree of the vertices from {x} to {term}."),
    Rule.OCCURS_AT_LEAST: say("The number of “{x}” in {a} is at least {term}."),
    Rule.OCCURS_AT_MOST: say("The number of “{x}” in {a} is at most {term}."),
    Rule.NOT_FIRST: say("{a} does not start with “{x}”."),
    Rule.NOT_LAST: say("{a} does not end with “{x}”."),
    Rule.NOT_ON_EDGE: say("The grid {a} has no “{x}” on its edge."),
    Rule.NOT_INSIDE: say("The grid {a} has “{x}” only on its edge."),
    Rule.LEADS: say("No beginning of {a} has more “{y}” than “{x}”."),
    Rule.AS_MANY: say("{a} has as many “{x}” as “{y}”."),
    Rule.SYMMETRIC: say("The grid {a} is symmetric."),
    Rule.ONLY_DIAGONAL: say("The grid {a} has “{x}” only on its diagonal."),
    Rule.DIAGONAL: say("The grid {a} has “{x}” all along its diagonal."),
}


@dataclass(frozen=True)
class Sentence:
    """One with a `key` can be dropped, and one with a `field` can get other bounds than `low` and `high`."""

    text: Message
    depth: int = 0
    key: str = ""
    field: str = ""
    low: str = ""
    high: str = ""


def sentences(shape: Shape) -> list[Sentence]:
    return [
        *_layout(shape.layout, 0),
        *(_of_field(name, field) for name, field in shape.fields.items()),
        *(of_fact(shape, fact) for fact in shape.facts),
        *([] if shape.answers == Answers() else [Sentence(_USUAL_ANSWER, key=ANSWERS_KEY)]),
    ]


def in_words(shape: Shape) -> list[Message]:
    return [say("{indent}{text}", indent="  " * each.depth, text=each.text) for each in sentences(shape)]


def key_of(fact: Fact) -> str:
    return hashlib.sha256(repr(fact).encode()).hexdigest()[:12]


def _layout(nodes: Sequence[Node], depth: int) -> Iterator[Sentence]:
    for node in nodes:
        if isinstance(node, Repeat):
            text = say("For each {index} from 0, to the end of the input:", index=node.index)
            if node.count:
                text = say(
                    "For each {index} from 0, {count} times:", index=node.index, count=_term(node.count)
                )
            yield Sentence(text, depth)
            yield from _layout(node.body, depth + 1)
        elif isinstance(node, Choice):
            for key, line in node.lines.items():
                text = _line(Line((f"{node.key} = {key}", *line.fields)))
                yield Sentence(say("One of the choices: {text}", text=text), depth)
        else:
            yield Sentence(_line(node), depth)


def _line(line: Line) -> Message:
    names = ", ".join(line.fields)
    if line.tail is None:
        return say("A line with {names}.", names=names) if names else say("An empty line.")
    count = _term(line.tail.count) if line.tail.count else say("any number of")
    values = say(
        "{count} values {name}[{index}]", count=count, name=tail_field(line.tail), index=line.tail.index
    )
    return say(
        "A line with {names}.", names=say("{names}, {text}", names=names, text=values) if names else values
    )


def _of_field(name: str, field: Field) -> Sentence:
    low, high = field.text_of(field.low), field.text_of(field.high)
    if field.choices:
        text = say(
            "{name} is one of: {values}.", name=name, values=", ".join(map(field.text_of, field.choices))
        )
    elif field.pattern:
        pattern = "".join(letters if len(letters) == 1 else f"[{letters}]" for letters in field.pattern)
        text = say("{name} is a word of the form {pattern}.", name=name, pattern=pattern)
    elif field.alphabet:
        text = say(
            "{name} is a word of the letters “{letters}”, and its length |{name}| is from {low} to {high}.",
            name=name,
            letters=field.alphabet,
            low=low,
            high=high,
        )
    else:
        text = say("{name} is a number from {low} to {high}.", name=name, low=low, high=high)
    if field.forms:
        text = say(
            "{text} It looks like one of these, where a, A and 9 stand for any letters or digits: {forms}",
            text=text,
            forms=" ".join(field.forms),
        )
    if (field.step > 1 or field.places) and not field.choices:
        text = say("{text} It goes in steps of {step}.", text=text, step=field.text_of(field.step))
    return Sentence(text, field=name, low=low, high=high) if field.has_range else Sentence(text)


def of_fact(shape: Shape, fact: Fact) -> Sentence:
    def sized(name: str) -> str:
        return f"|{name}|" if name in shape.fields and shape.fields[name].alphabet else name

    name, term = fact.fields[0], fact.term
    in_units = fact.rule not in (Rule.OCCURS_AT_LEAST, Rule.OCCURS_AT_MOST)
    values: dict[str, str | int | Message] = {
        "a": sized(name) if fact.rule in (Rule.AT_MOST, Rule.AT_LEAST, Rule.DIFFERS) else name,
        "b": fact.fields[-1],
        "all": name if len(fact.fields) == 1 else f"({', '.join(fact.fields)})",
        "term": _term(
            Term(tuple(map(sized, term.names)), term.factor, term.offset),
            shape.fields[name] if in_units else None,
        ),
        **dict(zip("xy", fact.values, strict=False)),
    }
    told = Message(_RULES[fact.rule].template, values)
    if fact.when:
        told = say("Where {name} is {value}: {text}", name=fact.when[0], value=fact.when[1], text=told)
    return Sentence(told, key=key_of(fact))


def _term(term: Term, unit: Field | None = None) -> str:
    text_of = unit.text_of if unit else str
    if not term.names:
        return text_of(term.offset)
    product = {1: "", -1: "−"}.get(term.factor, f"{term.factor}·") + "·".join(term.names)
    return (
        f"{product} {'+' if term.offset > 0 else '−'} {text_of(abs(term.offset))}" if term.offset else product
    )
