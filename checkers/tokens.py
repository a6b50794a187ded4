"""The output must have the answer's tokens, in order. White space does not matter; letter case does."""

from collections.abc import Iterator

from checkers.contract import ACCEPTED, Case, Result, WrongOutputError, checker
from checkers.messages import say
from checkers.reading import quoted, token_batches

_CODE_PAGES = ("cp1250", "cp1251")


@checker
def check(case: Case) -> Result:
    for position, got, expected in differences(case):
        raise mismatch(position, got, expected)
    return ACCEPTED


def differences(case: Case) -> Iterator[tuple[int, bytes, bytes]]:
    """Each unequal pair of tokens with its position. Rejects the output when one side ends early."""
    outputs, answers = token_batches(case.output), token_batches(case.answer)
    output: list[bytes] = []
    answer: list[bytes] = []
    compared = 0
    while True:
        output, answer = output or next(outputs, []), answer or next(answers, [])
        shared = min(len(output), len(answer))
        if not shared:
            break
        # Comparing whole lists keeps the usual case, a right output, out of the Python loop.
        if output[:shared] != answer[:shared]:
            pairs = enumerate(zip(output, answer, strict=False), compared + 1)
            yield from (
                (position, got, expected)
                for position, (got, expected) in pairs
                if got != expected and (expected.isascii() or not _in_code_page(got, expected))
            )
        output, answer = output[shared:], answer[shared:]
        compared += shared
    if output:
        raise WrongOutputError(
            say("Your output goes on after the answer has ended, with “{got}”.", got=quoted(output[0])),
            say("Your program printed more than the answer."),
        )
    if answer and not compared:
        nothing = say("The output is empty. Read standard input and write standard output, not files.")
        raise WrongOutputError(nothing, nothing)
    if answer:
        raise WrongOutputError(
            say(
                "Your output ends too early: value {position} should be “{expected}”.",
                position=compared + 1,
                expected=quoted(answer[0]),
            ),
            say("Your output ends too early."),
        )


def _in_code_page(got: bytes, expected: bytes) -> bool:
    """Answers are stored in UTF-8, but the jury's own file may have had these very bytes."""
    if got.decode(errors="ignore").encode() == got:
        return False
    return any(
        got.decode(page, "surrogateescape") == expected.decode(errors="replace") for page in _CODE_PAGES
    )


def mismatch(position: int, got: bytes, expected: bytes) -> WrongOutputError:
    return WrongOutputError(
        say(
            "Value {position} of your output is “{got}”, but it should be “{expected}”.",
            position=position,
            got=quoted(got),
            expected=quoted(expected),
        ),
        say("Your output differs from the right answer."),
    )
