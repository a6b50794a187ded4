"""Ways to make an input's numbers smaller. Each gives the new values of some tokens."""

from collections.abc import Iterator, Sequence

from judge.explaining.lists import Text, Token

Change = list[tuple[Token, int]]

_MOST_COLUMNS = 4
_DIVISORS = (10**6, 10**4, 1000, 100, 10, 3, 2)


def families(text: Text, numbers: Sequence[Token]) -> list[list[Token]]:
    """Numbers that may be of one kind: all of them, those after the first line, and each column of those."""
    body = [token for token in numbers if token.line]
    found = [list(numbers), body]
    if all(len(line) <= _MOST_COLUMNS for line in text.lines[1:]):
        found += [[token for token in body if token.column == column] for column in range(_MOST_COLUMNS)]
    return [family for at, family in enumerate(found) if len(family) > 1 and family not in found[:at]]


def together(family: Sequence[Token]) -> Iterator[Change]:
    """All made 1; or else, in their order, compressed, moved to the origin or scaled down."""
    values = sorted({abs(token.value or 0) for token in family} - {0})
    if not values:
        return
    yield [(token, 1) for token in family]
    yield _mapped(family, {value: rank for rank, value in enumerate(values, 1)})
    yield _mapped(family, {value: value - values[0] + 1 for value in values})
    for divisor in _DIVISORS:
        if values[-1] >= divisor * len(values):
            scaled, last = {}, 0
            for value in values:
                last = scaled[value] = max(last + 1, value // divisor)
            yield _mapped(family, scaled)


def narrowed(family: Sequence[Token], gap: int) -> list[Change]:
    """The ways to narrow one of the gaps between neighbouring values, the boldest first."""
    values = [0, *sorted({token.value for token in family if token.value and token.value > 0})]
    if gap + 1 >= len(values):
        return []
    lower, upper = values[gap : gap + 2]
    above = [token for token in family if (token.value or 0) >= upper]
    return [
        [(token, (token.value or 0) - (upper - lower) + width) for token in above]
        for width in _round_numbers_below(upper - lower)
    ]


def alone(tokens: Sequence[Token]) -> list[Change]:
    """For tokens with one value, the round numbers that are nearer to zero, the boldest first."""
    value = tokens[0].value or 0
    nearer = _round_numbers_below(abs(value))
    if value < 0:
        nearer = [1, *(-number for number in nearer)]
    return [[(token, number) for token in tokens] for number in nearer]


def _round_numbers_below(limit: int) -> list[int]:
    numbers = (digit * 10**power for power in range(len(str(limit))) for digit in range(1, 10))
    return [number for number in numbers if number < limit]


def _mapped(family: Sequence[Token], sizes: dict[int, int]) -> Change:
    return [
        (token, sizes[token.value] if token.value > 0 else -sizes[-token.value])
        for token in family
        if token.value
    ]
