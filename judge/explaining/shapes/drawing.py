"""Makes random inputs of a shape. It aims at the facts and may miss one, so the caller checks each input."""

import dataclasses
import math
import random
from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from typing import Any

from judge.explaining.shapes import arranging, facts
from judge.explaining.shapes.model import (
    TOP,
    Choice,
    Fact,
    Field,
    Line,
    Node,
    Repeat,
    Row,
    Rule,
    Shape,
    form_of,
    homes,
    repeats,
    rows_key,
)
from judge.explaining.shapes.reading import write

_MOST_VALUES, _MOST_WANTED_VALUES = 200_000, 2_100_000
_TRIES = 30
_FEW_CASES, _MANY_CASES = 4, 25
_IS_LAST = "$"
_SMALL_COUNT = 30
# Of the words: palindromes, periodic and sorted ones.
_PATTERNED_SHARE = 0.15
_STYLES = ("tiny", "tiny", "small", "small", "scaled", "any", "edges", "high", "notable", "related")
_UNLIKE = (Rule.DISTINCT, Rule.INCREASING, Rule.DECREASING, Rule.PERMUTATION)


class _DeadEndError(Exception):
    pass


def drawn(
    shape: Shape, size: int, chance: random.Random, wanted: Mapping[str, int] | None = None
) -> bytes | None:
    """Its lists have about `size` items, or the fewest that the shape allows.

    Fields come as near as they can to the values or lengths that are `wanted`. The others take any value.
    """
    top: Row = {}
    try:
        _Drawing(shape, size, chance, wanted or {}).fill(shape.layout, top, defaultdict(set))
    except _DeadEndError:
        return None
    return write(shape, top)


def loosened(shape: Shape, chance: random.Random) -> Shape:
    """Tests seldom reach every bound, and some facts hold by chance. It takes a validator to use this."""
    fields = dict(shape.fields)
    for name, field in fields.items():
        if field.low > 0 and not (field.pattern or field.choices) and chance.random() < 0.7:
            lowest = min(field.low, chance.choice((0, 1, 1, 1, 2, 3)) or bool(field.alphabet))
            fields[name] = dataclasses.replace(field, low=int(lowest), step=1)
    share = chance.choice((1, 0.8, 0.5))
    return dataclasses.replace(
        shape, fields=fields, facts=tuple(x for x in shape.facts if chance.random() < share)
    )


def bounds(field: Field, own_facts: Sequence[Fact], row: Row) -> tuple[int, int]:
    low, high = field.low, field.high
    for fact in own_facts:
        if fact.rule is Rule.AT_MOST and facts.applies(fact, row):
            high = min(high, fact.term.of(row))
        elif fact.rule is Rule.AT_LEAST and facts.applies(fact, row):
            low = max(low, fact.term.of(row))
    return low + (field.low - low) % field.step, high - (high - field.low) % field.step


def facts_by_field(shape: Shape) -> dict[str, list[Fact]]:
    found = defaultdict(list)
    for fact in shape.facts:
        found[fact.fields[0]].append(fact)
    return found


def sizing_fields(shape: Shape) -> set[str]:
    """Those that give a list's length, a word's length or a graph's vertices."""
    terms = [repeat.count for repeat in repeats(shape.layout) if repeat.count]
    for fact in shape.facts:
        is_length = fact.rule is Rule.AT_LEAST and shape.fields[fact.fields[0]].alphabet
        if is_length or fact.rule in facts.OF_GRAPHS:
            terms.append(fact.term)
    return {name for term in terms for name in term.names if name in shape.fields}


class _Drawing:
    def __init__(self, shape: Shape, size: int, chance: random.Random, wanted: Mapping[str, int]) -> None:
        self._shape, self._size, self._chance, self._wanted = shape, size, chance, wanted
        self._facts, self._room = facts_by_field(shape), _MOST_WANTED_VALUES if wanted else _MOST_VALUES
        self._closing = {fact.fields[0] for fact in shape.facts if fact.rule is Rule.ONLY_LAST}
        self._counts: dict[str, int] = {}
        for repeat in repeats(shape.layout):
            for name in repeat.count.names if repeat.count else ():
                self._counts[name] = min(self._counts.get(name, _MOST_VALUES), self._longest(repeat))
        self._lone = {name for name, scope in homes(shape.layout).items() if scope == TOP}
        for fact in shape.facts:
            if fact.rule is Rule.AT_LEAST and shape.fields[fact.fields[0]].alphabet:
                is_grid = fact.fields[0] not in self._lone
                self._counts |= dict.fromkeys(fact.term.names, _side(size) if is_grid else size)
            elif fact.rule in facts.OF_GRAPHS:
                self._counts.setdefault(fact.term.names[0], size)
        # Faults show when all values are alike in size, and also when they are not.
        common = chance.choice(_STYLES)
        self._styles = {
            name: "any" if wanted else chance.choice((common, common, chance.choice(_STYLES)))
            for name in shape.fields
        }
        self._recent = deque([1], maxlen=4)
        self._magnitude = chance.random()
        self._symbols: dict[str, tuple[Sequence[Any], list[float]]] = {}

    def _longest(self, repeat: Repeat) -> int:
        if len(repeat.body) > 1 and any(repeats(repeat.body)):
            # Many small cases in one file cost a single start of each program.
            return self._chance.choice((2, _FEW_CASES, _MANY_CASES)) if self._size <= _SMALL_COUNT else 1
        is_square = any(repeats(repeat.body)) or (repeat.count and len(repeat.count.names) > 1)
        return _side(self._size) if is_square else self._size

    def fill(self, nodes: Sequence[Node], row: Row, taken: dict[str, set[Any]]) -> None:
        for node in nodes:
            if isinstance(node, Repeat):
                self._list(node, row)
                continue
            if isinstance(node, Choice):
                row[node.key] = self._symbol(node.key, list(node.lines))
            line: Line = node.lines[row[node.key]] if isinstance(node, Choice) else node
            for name in line.fields:
                row[name] = self._value(name, row, taken[name])
            if line.tail:
                self._list(line.tail, row)

    def _list(self, repeat: Repeat, row: Row) -> None:
        length = repeat.count.of(row) if repeat.count else self._chance.randint(1, self._longest(repeat))
        if not repeat.count and not self._closing.isdisjoint(homes(repeat.body)):
            length = 2 if self._wanted else length + 1
        if not 0 <= length <= self._room:
            raise _DeadEndError
        rows = [{**row, repeat.index: at} for at in range(length)]
        taken: dict[str, set[Any]] = defaultdict(set)
        for inner in rows:
            inner[_IS_LAST] = inner is rows[-1]
            self.fill(repeat.body, inner, taken)
        row[rows_key(repeat.index)] = rows
        if rows:
            arranging.arrange(self._shape, repeat, row, self._chance)

    def _value(self, name: str, row: Row, taken: set[Any]) -> int | str:
        field, own = self._shape.fields[name], self._facts[name]
        low, high = bounds(field, own, row)
        if name in self._closing:
            low, high = (field.low, field.low) if row[_IS_LAST] else (max(low, field.low + field.step), high)
        self._room -= 1
        if low > high or self._room < 0:
            raise _DeadEndError
        unlike = any(fact.rule in _UNLIKE and len(fact.fields) == 1 for fact in own)
        checks = [fact for fact in own if fact.rule in facts.OF_VALUES]
        for attempt in range(_TRIES):
            value: int | str
            if field.choices:
                value = self._symbol(name, field.choices)
            elif field.alphabet:
                value = self._word(name, low, high)
            elif any(fact.rule is Rule.POWER_OF_TWO for fact in own):
                value = 1 << max(1, self._number(name, low, high, attempt)).bit_length() - 1
            else:
                value = self._number(name, low, high, attempt + len(taken))
            if value not in taken and all(
                facts.OF_VALUES[x.rule](x, value, row) for x in checks if facts.applies(x, row)
            ):
                if unlike:
                    taken.add(value)
                if isinstance(value, int):
                    self._recent.append(value)
                return value
        if unlike:
            # A permutation's last values are hard to hit, and arranging the list mends it.
            return value
        raise _DeadEndError

    def _number(self, name: str, low: int, high: int, crowding: int) -> int:
        """`crowding` widens the choice, for values that must differ."""
        chance, style, field = self._chance, self._styles[name], self._shape.fields[name]
        step = field.step
        if name in self._wanted:
            return low + max(0, (min(high, self._wanted[name]) - low) // step - crowding) * step
        if name in self._counts:
            most = min(high, max(low + crowding, self._counts[name], low + self._size // 3))
            least = chance.choice((low, max(low, most // 2), most))
            return low + (chance.randint(least, most) - low) // step * step
        if style in ("notable", "related"):
            near = self._notable(max(-low, high)) if style == "notable" else self._related()
            if low <= (value := near + chance.choice((-1, 0, 0, 1)) * step) <= high and not crowding % 4:
                return low + (value - low) // step * step
            style = chance.choice(("small", "scaled"))
        if style == "edges":
            style = chance.choice(("tiny", "high", "low"))
        if style in ("high", "low"):
            # A bound may be a secret test's own value, so the values start from a round number inside it.
            away = chance.randint(0, 2 + crowding) * step
            value = _rounded(high, low) - away if style == "high" else -_rounded(-low, -high) + away
            return low + (min(high, max(low, value)) - low) // step * step
        widest = max(abs(low), abs(high), 1)
        unit = 10**field.places if style == "small" else step
        reach = {
            "tiny": 2 + crowding,
            "small": 10 + 2 * min(self._size, 500) + crowding,
            "scaled": int(widest**self._magnitude) + 2 + crowding,
            "any": 2 * widest,
        }[style] * unit
        middle = -_rounded(-low, -high) if low > 0 else _rounded(high, low) if high < 0 else 0
        value = chance.randint(middle if low > 0 else max(low, middle - reach), min(high, middle + reach))
        return low + (value - low) // step * step

    def _notable(self, most: int) -> int:
        """A power, a square, a round number, or one of few different digits."""
        chance = self._chance
        rough = int(max(2, most) ** chance.random())
        digits = chance.choices(chance.sample("0123456789", chance.randint(1, 3)), k=len(str(rough)))
        power = 10 ** (len(digits) - 1)
        return chance.choice(
            (
                1 << rough.bit_length() - 1,
                power,
                rough // power * power,
                math.isqrt(rough) ** 2,
                int("".join(digits)),
            )
        )

    def _related(self) -> int:
        one, other = self._chance.choices(self._recent, k=2)
        return self._chance.choice((one, one, one + other, abs(one - other), one * other, 2 * one, one // 2))

    def _word(self, name: str, low: int, high: int) -> str:
        field, chance = self._shape.fields[name], self._chance
        if field.pattern:
            return "".join(map(chance.choice, field.pattern))
        most = min(
            high, low + chance.choice((1, 2)) * (self._size if name in self._lone else _side(self._size))
        )
        length = low + chance.randint(0, (most - low) // field.step) * field.step
        if name in self._wanted:
            length = self._number(name, low, high, 0)
        self._room -= length // 4
        if self._room < 0:
            raise _DeadEndError
        if field.forms:
            return self._of_form(name, chance.choice(field.forms), length)
        letters = chance.choices(*self._weighted(name, field.alphabet), k=length)
        if chance.random() < _PATTERNED_SHARE:
            half, period = letters[: (length + 1) // 2], letters[: chance.randint(1, 4)]
            letters = chance.choice(
                (half + half[: length // 2][::-1], (period * length)[:length], sorted(letters))
            )
        own = [fact for fact in self._facts[name] if fact.scope is None]
        return "".join(arranging.repainted([letters], own, field.alphabet, chance)[0] if own else letters)

    def _of_form(self, name: str, form: str, length: int) -> str:
        lengths, runs = [1] * len(form), [at for at, kind in enumerate(form) if kind.isalnum()]
        for at in self._chance.choices(runs, k=length - len(form)) if runs else ():
            lengths[at] += 1
        word = ""
        for kind, times in zip(form, lengths, strict=True):
            letters = [each for each in self._shape.fields[name].alphabet if form_of(each) == kind]
            word += "".join(self._chance.choices(*self._weighted(name + " " + kind, letters), k=times))
        return word

    def _symbol(self, name: str, symbols: Sequence[Any]) -> Any:
        return self._chance.choices(*self._weighted(name, symbols))[0]

    def _weighted(self, name: str, symbols: Sequence[Any]) -> tuple[Sequence[Any], list[float]]:
        """Often just a few of them, so that they repeat."""
        if name not in self._symbols:
            most = len(symbols) if self._wanted else self._chance.choice((2, 3, 5, 100, 100))
            few = self._chance.sample(symbols, min(len(symbols), most))
            self._symbols[name] = few, [0.1 + self._chance.random() for _ in few]
        return self._symbols[name]


def _side(size: int) -> int:
    return size if size <= _SMALL_COUNT else max(_SMALL_COUNT, int(size**0.5))


def _rounded(bound: int, floor: int) -> int:
    """Down to two digits and zeros, unless it is a usual limit such as 999 or 1023."""
    size, unit = abs(bound), 10 ** max(0, len(str(abs(bound))) - 2)
    if not str(size).strip("9") or 1 in (size.bit_count(), (size + 1).bit_count()):
        return bound
    return max(floor, bound // unit * unit)
