"""Small changes to a valid input, knowing nothing of its format. Many give an invalid one."""

import random
import re

from judge.explaining.lists import Text


def varied(given: bytes, chance: random.Random) -> bytes:
    for _ in range(chance.choice((1, 1, 2, 3, 6))):
        given = _changed(given, chance)
    return given


def _changed(given: bytes, chance: random.Random) -> bytes:
    text = Text(given)
    if not (tokens := [token for line in text.lines for token in line]):
        return given
    token = chance.choice(tokens)
    alike = [each for each in tokens if (each.value is None) == (token.value is None)]
    other = chance.choice([each for each in alike if each.line == token.line or each.column == token.column])
    word, others_word = (given[slice(*each.span)] for each in (token, other))
    way = chance.randrange(4)
    if way == 0:
        (start, end), (later_start, later_end) = sorted((token.span, other.span))
        if chance.random() < 0.5:
            (start, end), (later_start, later_end) = sorted((text.spans[token.line], text.spans[other.line]))
        if start == later_start:
            return given
        return b"".join(
            (
                given[:start],
                given[later_start:later_end],
                given[end:later_start],
                given[start:end],
                given[later_end:],
            )
        )
    if way == 1:
        word = others_word
    elif token.value is not None:
        value = token.value
        near = (value - 1, value + 1, value // 2, value * 2, value * 10, -value, 0, 1)
        word = b"%d" % chance.choice((*near, *(chance.randint(0, abs(value) + 3) for _ in range(4))))
    else:
        at, letter = chance.randrange(len(word)), chance.choice(re.findall(rb".", word + others_word, re.S))
        word = word[:at] + letter * chance.choice((1, 1, 1, 1, 2, 0)) + word[at + 1 :] or word
    return given[: token.span[0]] + word + given[token.span[1] :]
