"""What the tests' answers have in common.

A statement may promise that a solution exists. No rule on the input shows that, but a reference that prints
-1, “impossible” or its infinity where no test's answer does, gives it away.
"""

import re
from collections.abc import Iterable

from judge.explaining.shapes.model import Answers
from judge.explaining.shapes.reading import words_of

_NUMBER = re.compile(r"[-+]?([0-9]+)(?:\.[0-9]*)?(?:[eE][-+]?[0-9]+)?")
_MOST_WORDS = 12
# An answer may be a little longer than any of the tests'.
_SPARE_DIGITS = 1


def learned(answers: Iterable[bytes]) -> Answers:
    empty, negative, digits, words = False, False, 0, set()
    repeated = set()
    for answer in answers:
        empty = empty or not answer.strip()
        for word in set(words_of(answer)):
            if number := _NUMBER.fullmatch(word):
                negative, digits = negative or float(word) < 0, max(digits, len(number[1]))
            elif (word := word.lower()) in words:
                repeated.add(word)
            else:
                words.add(word)
    are_keywords = len(words) <= _MOST_WORDS and words == repeated
    return Answers(empty, negative, digits + _SPARE_DIGITS, tuple(sorted(words)) if are_keywords else None)


def is_usual(usual: Answers, answer: bytes) -> bool:
    for word in set(words_of(answer)):
        if number := _NUMBER.fullmatch(word):
            if (float(word) < 0 and not usual.negative) or len(number[1]) > (usual.most_digits or len(word)):
                return False
        elif usual.words is not None and word.lower() not in usual.words:
            return False
    return usual.empty or bool(answer.strip())
