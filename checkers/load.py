"""LOAD: one real number, near enough to the total size divided by the bandwidth."""

from typing import IO

from checkers.contract import ACCEPTED, Case, Result, WrongOutputError, checker
from checkers.float import is_close
from checkers.messages import say
from checkers.olympiad import Input, expect_end, first_token, read_answer, short_tokens
from checkers.reading import parse_real, quoted

# Wide enough for the six digits that C++ prints by default.
TOLERANCE = 1e-5
NEAR_MISS = 1e-2


@checker
def check(case: Case) -> Result:
    seconds = _download_time(case.input)
    read_answer(lambda answer: _expect(seconds, answer), case.answer)
    _expect(seconds, case.output)
    return ACCEPTED


def _download_time(stream: IO[bytes]) -> float:
    numbers = Input(stream)
    bandwidth, count = numbers.integer(1000), numbers.integer(1000)
    total = sum(numbers.integer(1_000_000) * numbers.integer(1000) for _ in range(count))
    numbers.end()
    return total / bandwidth


def _expect(seconds: float, stream: IO[bytes]) -> None:
    tokens = short_tokens(stream)
    token = first_token(tokens)
    value = _number(token)
    expect_end(tokens)
    if is_close(value, seconds, TOLERANCE):
        return
    got, expected = quoted(token), str(round(seconds, 7))
    # One hint for both cases: "close" would tell a contestant roughly what a secret answer is.
    hint = say("Your number is wrong, or it is not precise enough.")
    if is_close(value, seconds, NEAR_MISS):
        raise WrongOutputError(
            say(
                "You printed {got}, which is close to the answer, {expected}, but not close enough. "
                "Check your formula, use a 64-bit real type such as double, and print six decimals.",
                got=got,
                expected=expected,
            ),
            hint,
        )
    raise WrongOutputError(
        say("You printed {got}, but the answer is {expected}.", got=got, expected=expected), hint
    )


def _number(token: bytes) -> float:
    value = parse_real(token)
    if value is not None:
        return value
    if parse_real(token.replace(b",", b".")) is not None:
        raise WrongOutputError(
            say("“{got}” has a comma. Write decimals with a point instead.", got=quoted(token)),
            say("Your number has a comma. Write decimals with a point instead."),
        )
    raise WrongOutputError(
        say("“{got}” cannot be read as a number. Print only the number of seconds.", got=quoted(token)),
        say("Your output cannot be read as a number. Print only the number of seconds."),
    )
