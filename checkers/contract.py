"""What a checker is given, and what it answers."""

import enum
import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import IO

from checkers.messages import NOTHING, Message, say


@dataclass(frozen=True)
class Case:
    """Streams and not bytes, because a test may be larger than the judge's memory."""

    input: IO[bytes]
    output: IO[bytes]
    answer: IO[bytes]
    strict: bool = False
    arguments: tuple[str, ...] = ()


class Outcome(enum.Enum):
    ACCEPTED = "accepted"
    REJECTED = "rejected"
    JURY_FAULT = "jury fault"


@dataclass(frozen=True)
class Result:
    """`message` may quote the test. `hint` holds no values, so it may be shown for a secret test."""

    outcome: Outcome
    message: Message = NOTHING
    hint: Message = NOTHING


Checker = Callable[[Case], Result]

ACCEPTED = Result(Outcome.ACCEPTED)


class WrongOutputError(Exception):
    """The contestant's output is wrong."""

    def __init__(self, message: Message, hint: Message) -> None:
        super().__init__(str(message))
        self.result = Result(Outcome.REJECTED, message, hint)


class JuryError(Exception):
    """The input or the reference answer is unusable, or the contestant has beaten the reference."""

    def __init__(self, message: Message) -> None:
        super().__init__(str(message))
        hint = say("The judge's own data for this test is faulty. This is not your mistake.")
        self.result = Result(Outcome.JURY_FAULT, message, hint)


def checker(function: Checker) -> Checker:
    """Lets a checker stop at the first fault by raising, while its callers only ever get a result."""

    @functools.wraps(function)
    def check(case: Case) -> Result:
        try:
            return function(case)
        except (WrongOutputError, JuryError) as fault:
            return fault.result

    return check
