"""How staff correct a shape. A fact is named by the `key` of its sentence."""

import dataclasses
from collections.abc import Iterator
from itertools import pairwise, product

from checkers.messages import say
from judge.errors import InputError
from judge.explaining.shapes import facts, telling
from judge.explaining.shapes.model import TOP, Answers, Fact, Rule, Shape, Term, choices, homes
from judge.explaining.shapes.reading import NUMBER
from judge.explaining.shapes.telling import Sentence

_NO_SUCH_FACT = say("The shape has changed since, and that fact does not apply to it.")
_COMPARISONS = (
    *((Rule.AT_MOST, offset) for offset in (0, -1)),
    *((Rule.AT_LEAST, offset) for offset in (0, 1)),
    (Rule.DIFFERS, 0),
)


def without(shape: Shape, key: str) -> Shape:
    if key == telling.ANSWERS_KEY:
        return dataclasses.replace(shape, answers=Answers())
    kept = tuple(fact for fact in shape.facts if telling.key_of(fact) != key)
    if kept == shape.facts:
        raise InputError(_NO_SUCH_FACT)
    return dataclasses.replace(shape, facts=kept)


def addable(shape: Shape) -> list[Sentence]:
    return [telling.of_fact(shape, fact) for fact in _possible(shape) if fact not in shape.facts]


def with_fact(shape: Shape, key: str) -> Shape:
    for fact in _possible(shape):
        if telling.key_of(fact) == key:
            return dataclasses.replace(shape, facts=tuple(dict.fromkeys((*shape.facts, fact))))
    raise InputError(_NO_SUCH_FACT)


def with_range(shape: Shape, name: str, low: str, high: str) -> Shape:
    """The field then takes every value between the two. Of a word, they are the lengths."""
    field = shape.fields.get(name)
    if field is None or not field.has_range:
        raise InputError(_NO_SUCH_FACT)
    least, most = (_number(text.strip(), field.places) for text in (low, high))
    if least > most or (field.alphabet and least < 1):
        raise InputError(say("No value lies from {low} to {high}.", low=low, high=high))
    changed = dataclasses.replace(field, low=least, high=most, step=1, choices=())
    return dataclasses.replace(shape, fields={**shape.fields, name: changed})


def trusted(shape: Shape) -> Shape:
    return dataclasses.replace(shape, doubtful=False)


def _number(text: str, places: int) -> int:
    found = NUMBER.fullmatch(text)
    if not found or len(found[2] or "") > places:
        raise InputError(say("“{text}” is not a number that fits here.", text=text))
    return int(found[1] + (found[2] or "").ljust(places, "0"))


def _possible(shape: Shape) -> Iterator[Fact]:
    home = homes(shape.layout)
    numbers = [name for name in home if name in shape.fields and not shape.fields[name].alphabet]
    for name, field in shape.fields.items():
        if name in numbers:
            yield from _of_number(shape, name, _known_before(shape, name, numbers))
        if home[name] != TOP and not (field.alphabet and field.choices):
            yield from (Fact(rule, home[name], (name,)) for rule in (*facts.ORDERS, Rule.DISTINCT))
    for pair in pairwise(numbers):
        if (scope := home[pair[0]]) != TOP and pair[0] in _known_before(shape, pair[1], numbers):
            counts = [name for name in _known_before(shape, pair[0], numbers) if home[name] != scope]
            first = min(1, *(shape.fields[name].low for name in pair))
            if home[pair[1]] == scope:
                yield Fact(Rule.DISTINCT, scope, pair)
                for count, rule in product(counts if first >= 0 else (), facts.OF_GRAPHS):
                    yield Fact(rule, scope, pair, Term((count,), offset=first - 1), (first,))


def _of_number(shape: Shape, name: str, earlier: list[str]) -> Iterator[Fact]:
    home, field = homes(shape.layout), shape.fields[name]
    scope, names = home[name], (name,)
    yield from (Fact(rule, scope, names) for rule in (Rule.PRIME, Rule.POWER_OF_TWO, Rule.DIFFERS))
    for other in earlier:
        yield from (Fact(rule, scope, names, Term((other,), offset=by)) for rule, by in _COMPARISONS)
        if home[other] != scope:
            totals = (Rule.TOTAL_AT_MOST, Rule.TOTAL_AT_LEAST)
            yield from (Fact(rule, scope, names, Term((other,))) for rule in totals)
    if scope != TOP and field.low in (0, 1):
        yield Fact(Rule.PERMUTATION, scope, names, Term(offset=field.low))


def _known_before(shape: Shape, name: str, numbers: list[str]) -> list[str]:
    """The numbers of the same unit that have always been read by the time that `name` is."""
    home = homes(shape.layout)
    around = [home[name]]
    while around[-1] != TOP:
        around.append(home[around[-1]])
    optional = {
        each
        for choice in choices(shape.layout)
        for line in choice.lines.values()
        if name not in line.fields
        for each in line.fields
    }
    return [
        each
        for each in numbers[: numbers.index(name)]
        if home[each] in around and each not in optional
        if shape.fields[each].places == shape.fields[name].places
    ]
