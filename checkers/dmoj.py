"""DMOJ's comparisons. The case's first argument names one, and the others are its options as NAME=VALUE.

Without arguments it is `standard`: the same tokens on the same lines, where blank lines do not count.
"""

import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import IO

from checkers import reading
from checkers.contract import ACCEPTED, Case, JuryError, Result, WrongOutputError, checker
from checkers.messages import Message, say
from checkers.tokens import differences, mismatch

Options = Mapping[str, str]
_DIFFERS = say("Your output differs from the right answer.")
_SPACES = say("Your output has the right values, but its spaces or line breaks differ.")
_BLANKS = re.compile(rb"[ \t\v\f]+")


@checker
def check(case: Case) -> Result:
    name, *options = case.arguments or ("standard",)
    if name not in COMPARISONS:
        raise JuryError(say("There is no checker named {name}.", name=reading.quoted(name.encode())))
    if not is_the_answer(case):
        COMPARISONS[name](case, {key: value for key, _, value in (each.partition("=") for each in options)})
    return ACCEPTED


def is_the_answer(case: Case) -> bool:
    """Byte for byte, which keeps the usual case out of the loops over lines."""
    while (chunk := case.output.read(reading.CHUNK_BYTES)) == case.answer.read(reading.CHUNK_BYTES):
        if not chunk:
            return True
    _rewind(case)
    return False


def require_same(case: Case, pieces: Callable[[IO[bytes]], Iterable[bytes]]) -> None:
    """Rejects unless both sides give the same `pieces`, and says which value differs, if one does."""
    if any(got != wanted for got, wanted in itertools.zip_longest(pieces(case.output), pieces(case.answer))):
        _rewind(case)
        for position, got, expected in differences(case):
            raise mismatch(position, got, expected)
        raise _wrong(_SPACES)


def lines(stream: IO[bytes]) -> Iterator[bytes]:
    """Without their ends. Iterating over an unbuffered file would read a byte at a time."""
    unfinished: list[bytes] = []
    while chunk := stream.read(reading.CHUNK_BYTES):
        *whole, rest = chunk.split(b"\n")
        if whole:
            whole[0], unfinished = b"".join([*unfinished, whole[0]]), []
        unfinished.append(rest)
        yield from whole
    yield b"".join(unfinished)


def _rewind(case: Case) -> None:
    case.output.seek(0)
    case.answer.seek(0)


def _wrong(reason: Message) -> WrongOutputError:
    return WrongOutputError(reason, reason)


def _filled_lines(stream: IO[bytes]) -> Iterator[bytes]:
    """With single spaces, and none at their ends."""
    return filter(None, (_BLANKS.sub(b" ", line).strip() for line in lines(stream)))


def _standard(case: Case, _options: Options) -> None:
    require_same(case, _filled_lines)


def _floats(case: Case, options: Options) -> None:
    error, mode = 10.0 ** -int(options.get("precision", 6)), options.get("error_mode", "default")
    for position, got, expected in differences(case):
        value, wanted = reading.parse_real(got), reading.parse_real(expected)
        if value is None or wanted is None:
            raise mismatch(position, got, expected)
        scale = {"absolute": 1.0, "relative": abs(wanted)}.get(mode, max(1.0, abs(wanted)))
        # The slack keeps an error of exactly the tolerance from failing on binary rounding.
        if abs(value - wanted) > error * scale * (1 + 1e-9):
            raise mismatch(position, got, expected)
    _rewind(case)
    shapes = ((line.count(b" ") for line in _filled_lines(side)) for side in (case.output, case.answer))
    if any(got != wanted for got, wanted in itertools.zip_longest(*shapes)):
        raise _wrong(_SPACES)


def _identical(case: Case, _options: Options) -> None:
    require_same(case, lines)


def _rstripped(case: Case, options: Options) -> None:
    keeps_empty = options.get("filter_new_line") != "true"
    require_same(case, lambda stream: (line.rstrip() for line in lines(stream) if line or keeps_empty))


def _sorted(case: Case, options: Options) -> None:
    pieces = reading.read_tokens if options.get("split_on") == "whitespace" else _filled_lines
    left = Counter(pieces(case.answer))
    for piece in pieces(case.output):
        if not left[piece]:
            raise WrongOutputError(
                say("Your output has “{got}” once too often.", got=reading.quoted(piece)), _DIFFERS
            )
        left[piece] -= 1
    if lacking := next(left.elements(), None):
        raise WrongOutputError(
            say("Your output lacks “{expected}”.", expected=reading.quoted(lacking)), _DIFFERS
        )


def _easy(case: Case, _options: Options) -> None:
    """The same characters, in any order and either case."""
    got, wanted = Counter[int](), Counter[int]()
    for counts, stream in ((got, case.output), (wanted, case.answer)):
        for batch in reading.token_batches(stream):
            counts.update(b"".join(batch).lower())
    if got != wanted:
        raise _wrong(_DIFFERS)


COMPARISONS = {
    "standard": _standard,
    "floats": _floats,
    "identical": _identical,
    "rstripped": _rstripped,
    "sorted": _sorted,
    "easy": _easy,
}
ALIASES = {
    "floatsabs": ("floats", {"error_mode": "absolute"}),
    "floatsrel": ("floats", {"error_mode": "relative"}),
    "unordered": ("sorted", {"split_on": "whitespace"}),
}
