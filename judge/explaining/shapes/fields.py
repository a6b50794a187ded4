"""Learns what one field holds: a number or a word, within which bounds, and of which letters."""

import math
from collections import Counter
from collections.abc import Sequence

from judge.explaining.shapes.model import Field, Row, form_of
from judge.explaining.shapes.reading import NUMBER

_MOST_NUMBER_CHOICES, _MOST_WORD_CHOICES = 6, 16
_LONGEST_PATTERN = 24
_TIMES_A_CHOICE = 5
_MOST_FORMS = 6


def learned(name: str, tests: Sequence[Sequence[Row]], *, is_key: bool, is_count: bool) -> Field:
    """`tests` has each test's rows, as they were read with no fields."""
    tests_with = Counter(text for rows in tests for text in {str(row[name]) for row in rows if name in row})
    numbers = [NUMBER.fullmatch(text) for text in tests_with]
    if is_count or not (is_key or not all(numbers) or _is_a_row_of_digits(name, tests)):
        seen = sum(name in row for rows in tests for row in rows)
        recurring = seen >= _TIMES_A_CHOICE * len(numbers) and all(
            times > 1 or len(text) <= 2 for text, times in tests_with.items()
        )
        written = [(found[1], found[2] or "") for found in numbers if found]
        return _number(written, recurring=recurring and not is_count, is_count=is_count)
    return _word(tests_with, is_key)


def _is_a_row_of_digits(name: str, tests: Sequence[Sequence[Row]]) -> bool:
    """Then some number gives its length."""
    rows = [row for each in tests for row in each if name in row]
    return len({len(str(row[name])) for row in rows}) > 2 and any(
        all(row.get(other) == len(str(row[name])) for row in rows) for other in rows[0]
    )


def _number(written: Sequence[tuple[str, str]], *, recurring: bool, is_count: bool) -> Field:
    """A few values that are not `recurring` are the tests' content, and no part of the shape."""
    places = max((len(part) for _, part in written), default=0)
    values = sorted({int(whole + part.ljust(places, "0")) for whole, part in written}) or [0]
    step = math.gcd(*(value - values[0] for value in values)) or 1
    if is_count:
        # Round counts are a habit of those who make tests. Pairs and triples are a rule.
        step = math.gcd(step, 2) * (1 if step % 3 or values[0] % 3 else 3)
    elif len(values) <= _MOST_NUMBER_CHOICES and not recurring:
        step = math.gcd(step, 10**places * 1000)
    has_gaps = recurring and len(values) <= (values[-1] - values[0]) // step
    return Field(
        values[0],
        values[-1],
        step,
        places,
        padded=bool(places) and all(len(part) == places for _, part in written),
        choices=tuple(values) if has_gaps and len(values) <= _MOST_NUMBER_CHOICES else (),
    )


def _word(tests_with: Counter[str], is_key: bool) -> Field:
    words, lengths = sorted(tests_with), sorted({len(word) for word in tests_with}) or [1]
    # A word of only one test is that test's content, and no part of the shape.
    is_keyword = is_key or (len(words) <= _MOST_WORD_CHOICES and min(tests_with.values(), default=0) > 1)
    pattern: tuple[str, ...] = ()
    if len(lengths) == 1 and lengths[0] <= _LONGEST_PATTERN and not is_keyword:
        places = tuple("".join(sorted(set(letters))) for letters in zip(*words, strict=True))
        if any(len(letters) == 1 and not letters.isalnum() for letters in places):
            pattern = places
    forms = set() if is_keyword or pattern else set(map(form_of, words))
    has_forms = len(set().union(*forms)) > 1 and len(forms) <= min(_MOST_FORMS, len(words) // 2)
    return Field(
        lengths[0],
        lengths[-1],
        math.gcd(*(length - lengths[0] for length in lengths)) or 1,
        alphabet="".join(sorted(set().union(*words))) or "?",
        pattern=pattern,
        choices=tuple(words) if is_keyword else (),
        forms=tuple(sorted(forms)) if has_forms else (),
    )
