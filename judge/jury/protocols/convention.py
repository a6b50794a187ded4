"""What every protocol is made of: how a program of the jury is called, and how its ruling is read."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from checkers.messages import NOTHING, Message, say
from checkers.reading import parse_real
from judge.problem import Test
from judge.sandbox import Content
from judge.verdicts import Verdict


@dataclass(frozen=True)
class Call:
    arguments: Sequence[str]
    files: Mapping[str, Content]
    stdin: Content = b""


@dataclass(frozen=True)
class Reply:
    """Of a program that ended by itself. `printed` and each file that it `left` are cut short."""

    exit_code: int
    printed: bytes
    errors: bytes
    left: Mapping[str, bytes] = field(default_factory=dict)


@dataclass(frozen=True)
class Ruling:
    """`score` is on the checker's own scale, and `share` is a part of the test's worth."""

    verdict: Verdict
    said: bytes = b""
    score: Fraction | None = None
    share: Fraction | None = None


class NoRulingError(Exception):
    """Without a `reason`, the exit code means nothing in the protocol, and what was `said` may tell why."""

    def __init__(self, reason: Message = NOTHING, said: bytes = b"") -> None:
        super().__init__(str(reason))
        self.reason, self.said = reason, said


def with_files(*order: str) -> Callable[[Test, Content], Call]:
    """A call whose arguments are the files "input", "output" and "answer", in this order."""
    return lambda test, output: Call(order, {"input": test.input, "output": output, "answer": test.answer})


def with_test_files(*arguments: str) -> Callable[[Test], Call]:
    """An interactor's call, with the files "input" and "answer" beside it."""
    return lambda test: Call(arguments, {"input": test.input, "answer": test.answer})


@dataclass(frozen=True)
class Convention:
    """`leaves` are patterns for the files that the ruling is read from.

    An interactor that writes a `report` leaves the last word to the problem's checker, which reads that file.
    A checker that `asks_for_group` gets --testset and --group in its test's `checker_arguments`.
    One that `rejects_outright` says WA apart from its score, so that no points do not mean a wrong answer.
    """

    checking: Callable[[Test, Content], Call]
    ruling: Callable[[Reply], Ruling]
    talking: Callable[[Test], Call] = field(default=with_test_files("input", "answer"))
    leaves: Sequence[str] = ()
    report: str | None = None
    valid_exit_code: int = 0
    rejects_outright: bool = False
    # Where a checker finds the submission's source code.
    source_file: str | None = None
    asks_for_group: Callable[[str], bool] | None = None


def by_exit_code(reply: Reply, verdicts: Mapping[int, Verdict], said: bytes) -> Verdict:
    if reply.exit_code not in verdicts:
        raise NoRulingError(said=said)
    return verdicts[reply.exit_code]


def exact(text: bytes) -> Fraction:
    value = parse_real(text.strip())
    if value is None:
        raise NoRulingError(say("its score is not a number"))
    # Through the float's shortest form, so that 0.1 is a tenth and an absurd exponent costs nothing.
    return Fraction(repr(value))


def by_score(score: Fraction, said: bytes) -> Ruling:
    """No points are a wrong answer."""
    return Ruling(Verdict.AC if score else Verdict.WA, said, score=score)


def by_share(share: Fraction, said: bytes) -> Ruling:
    return Ruling(Verdict.AC, said, share=share) if share else Ruling(Verdict.WA, said)
