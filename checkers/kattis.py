"""The default output validator of the ICPC package format, with its flags as the case's arguments."""

import dataclasses
import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import IO

from checkers.contract import ACCEPTED, Case, JuryError, Result, WrongOutputError, checker
from checkers.messages import say
from checkers.reading import parse_real, quoted
from checkers.tokens import differences, mismatch

_SWITCHES = ("case_sensitive", "space_change_sensitive")
_TOLERANCES = {
    "float_absolute_tolerance": ("absolute",),
    "float_relative_tolerance": ("relative",),
    "float_tolerance": ("absolute", "relative"),
}
# Turns white space into letters and all else into spaces, so that runs of white space become the tokens.
_SPACES_AS_TOKENS = bytes(ord("a") + byte if bytes([byte]).isspace() else ord(" ") for byte in range(256))


@dataclass
class Flags:
    case_sensitive: bool = False
    space_change_sensitive: bool = False
    absolute: float | None = None
    relative: float | None = None

    def same(self, got: bytes, expected: bytes) -> bool:
        wanted = None if self.absolute is None and self.relative is None else parse_real(expected)
        if wanted is None:
            return not self.case_sensitive and got.lower() == expected.lower()
        value = parse_real(got)
        allowed = max(self.absolute or 0, (self.relative or 0) * abs(wanted))
        return value is not None and abs(value - wanted) <= allowed


def parse_flags(arguments: Sequence[str]) -> Flags:
    flags, words = Flags(), iter(arguments)
    for word in words:
        if word in _SWITCHES:
            setattr(flags, word, True)
        elif word in _TOLERANCES and (tolerance := parse_real(next(words, "").encode())) is not None:
            for name in _TOLERANCES[word]:
                setattr(flags, name, tolerance)
        else:
            raise JuryError(
                say("The checker's flag “{flag}” is unknown or lacks its number.", flag=quoted(word.encode()))
            )
    return flags


@checker
def check(case: Case) -> Result:
    flags = parse_flags(case.arguments)
    for position, got, expected in differences(case):
        if not flags.same(got, expected):
            raise mismatch(position, got, expected)
    if flags.space_change_sensitive and not _same_spaces(case):
        spaces = say("Your output has the right values, but its spaces or line breaks differ.")
        raise WrongOutputError(spaces, spaces)
    return ACCEPTED


class _Spaces(io.BytesIO):
    def __init__(self, stream: IO[bytes]) -> None:
        stream.seek(0)
        self.come_first = stream.read(1).isspace()
        stream.seek(0)
        self._stream = stream

    def read(self, size: int | None = -1) -> bytes:
        return self._stream.read(size or -1).translate(_SPACES_AS_TOKENS)


def _same_spaces(case: Case) -> bool:
    output, answer = _Spaces(case.output), _Spaces(case.answer)
    try:
        unequal = next(differences(dataclasses.replace(case, output=output, answer=answer)), None)
    except WrongOutputError:
        return False
    return unequal is None and output.come_first == answer.come_first
