"""Reads an input strictly, so that a test which passes can be read the same way in every language."""

from __future__ import annotations

import sys

# A search for a failing case starts a validator very often, and these imports would double its time.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping
    from typing import IO

LONGEST_LINE = 200


class InvalidInputError(Exception):
    """Its text is the one line that a validator prints."""


class Reader:
    def __init__(self, stream: IO[bytes], largest: Mapping[str, int]) -> None:
        self._stream = stream
        self._largest = largest
        self.line = 0

    def fault(self, reason: str) -> InvalidInputError:
        return InvalidInputError(f"line {self.line}: {reason}")

    def integers(self, *fields: tuple[str, int, int]) -> list[int]:
        """The next line. Each field is a name with its smallest and largest value."""
        expected = ", ".join(name for name, _, _ in fields)
        text = self._next_line()
        if not text:
            raise self.fault(f"the input ends too early; expected {expected}")
        if len(text) > LONGEST_LINE:
            raise self.fault(f"the line is too long; expected {expected}")
        if b"\r" in text:
            raise self.fault("the line has a carriage return; lines must end with LF alone")
        if not text.endswith(b"\n"):
            raise self.fault("the last line must end with a newline")
        tokens = text.split()
        if not tokens:
            raise self.fault(f"the line is empty; expected {expected}")
        if len(tokens) != len(fields):
            amount = "many" if len(tokens) > len(fields) else "few"
            raise self.fault(f"too {amount} values; expected {expected}")
        if text != b" ".join(tokens) + b"\n":
            raise self.fault("values must be separated by one space, with none before or after them")
        return [self._integer(token, *field) for token, field in zip(tokens, fields, strict=True)]

    def end(self) -> None:
        if self._next_line():
            raise self.fault("an extra line after the end of the input")

    def _next_line(self) -> bytes:
        self.line += 1
        return self._stream.readline(LONGEST_LINE + 1)

    def _integer(self, token: bytes, name: str, low: int, high: int) -> int:
        if not token.removeprefix(b"-").isdigit():
            shown = ascii(token[:30].decode(errors="replace"))
            raise self.fault(f"{name} must be a whole number written in digits only, not {shown}")
        value, high = int(token), self._largest.get(name, high)
        if not low <= value <= high:
            raise self.fault(f"{name} must be from {low} to {high}, not {value}")
        if token != b"%d" % value:
            raise self.fault(f"{name} must not have leading zeros")
        return value


def first_fault(validate: Callable[[Reader], None], stream: IO[bytes], *bounds: str) -> str | None:
    """Each of `bounds`, such as N=20, is a group's own largest value for a field."""
    reader = Reader(stream, {name: int(value) for name, value in (bound.split("=") for bound in bounds)})
    try:
        validate(reader)
        reader.end()
    except InvalidInputError as fault:
        return str(fault)
    return None


def run(validate: Callable[[Reader], None]) -> None:
    sys.exit(first_fault(validate, sys.stdin.buffer, *sys.argv[1:]))
