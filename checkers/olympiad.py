"""Reading for the checkers of the bundled tasks, whose inputs and answers are all short."""

from collections.abc import Callable, Iterator
from typing import IO, TypeVar

from checkers.contract import JuryError, WrongOutputError
from checkers.messages import say
from checkers.reading import CHUNK_BYTES, parse_integer, quoted

T = TypeVar("T")

LONGEST_TOKEN = 1 << 16


def short_tokens(stream: IO[bytes]) -> Iterator[bytes]:
    """Like `read_tokens`, but stops at an overlong token and yields it cut, so that it is never all held."""
    unfinished = b""
    while chunk := stream.read(CHUNK_BYTES):
        tokens = (unfinished + chunk).split()
        unfinished = b"" if chunk[-1:].isspace() else tokens.pop()
        if len(unfinished) > LONGEST_TOKEN:
            tokens.append(unfinished)
        for token in tokens:
            if len(token) > LONGEST_TOKEN:
                # The ellipsis keeps the start of a token from passing for a number.
                yield token[:LONGEST_TOKEN] + "…".encode()
                return
            yield token
    if unfinished:
        yield unfinished


class Input:
    """The numbers of a test's input. Their layout is the validator's concern."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._tokens = short_tokens(stream)

    def integer(self, highest: int) -> int:
        token = next(self._tokens, None)
        if token is None:
            raise JuryError(say("The test's input ends too early."))
        value = parse_integer(token)
        if value is None or not 1 <= value <= highest:
            raise JuryError(
                say(
                    "The test's input has “{got}” in place of a whole number from 1 to {highest}.",
                    got=quoted(token),
                    highest=highest,
                )
            )
        return value

    def end(self) -> None:
        if token := next(self._tokens, None):
            raise JuryError(say("The test's input goes on after its end, with “{got}”.", got=quoted(token)))


def first_token(tokens: Iterator[bytes]) -> bytes:
    token = next(tokens, None)
    if token is None:
        nothing = say("The output is empty. Read standard input and write standard output, not files.")
        raise WrongOutputError(nothing, nothing)
    return token


def expect_end(tokens: Iterator[bytes]) -> None:
    if token := next(tokens, None):
        raise WrongOutputError(
            say("Your output goes on after the answer has ended, with “{got}”.", got=quoted(token)),
            say("Your program printed more than the answer."),
        )


def read_answer(read: Callable[[IO[bytes]], T], answer: IO[bytes]) -> T:
    """Holds the reference answer to the same rules as a contestant's output."""
    try:
        return read(answer)
    except WrongOutputError as fault:
        raise JuryError(
            say("The reference answer would itself be rejected: {reason}", reason=fault.result.message)
        ) from fault
