"""Gives an output to the problem's checker: a built-in one, or its own programs in the sandbox."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import IO

import checkers
from checkers.contract import Case, Outcome
from checkers.messages import NOTHING, Message, say
from checkers.reading import parse_real
from judge.engine import Engine
from judge.errors import JudgeError
from judge.jury import JuryProgram
from judge.problem import Problem, Protocol, Test
from judge.sandbox import Content, Run, Stop
from judge.text import readable
from judge.verdicts import Verdict

_VERDICTS = {Outcome.ACCEPTED: Verdict.AC, Outcome.REJECTED: Verdict.WA, Outcome.JURY_FAULT: Verdict.JE}
# testlib's 2 is a presentation error, and 7 comes with points.
_EXIT_CODES = {
    Protocol.KATTIS: {42: Verdict.AC, 43: Verdict.WA},
    Protocol.TESTLIB: {0: Verdict.AC, 1: Verdict.WA, 2: Verdict.WA, 7: Verdict.AC},
}
_HINTS = {
    Verdict.AC: NOTHING,
    Verdict.WA: say("Your output is not a right answer."),
    Verdict.JE: say("The problem's checker failed. This is not your mistake."),
}
_MESSAGE_CHARACTERS = 500
_TRIES = 2

_find_checker = functools.cache(checkers.find)


@dataclass(frozen=True)
class Checked:
    """`score` is in points, and `share` is a part of the test's worth. With neither, AC earns all of it."""

    verdict: Verdict
    message: Message = NOTHING
    hint: Message = NOTHING
    score: Fraction | None = None
    share: Fraction | None = None


class Checker:
    def __init__(self, engine: Engine, problem: Problem) -> None:
        self._problem = problem
        self._programs = [JuryProgram(engine, source) for source in problem.checker_programs]

    def check(self, test: Test, output: IO[bytes]) -> Checked:
        if not self._programs:
            return self._built_in(test, output)
        for program in self._programs:
            for _ in range(_TRIES):
                checked = self._by_program(program, test, output)
                if checked.verdict is not Verdict.JE:
                    break
            if checked.verdict is not Verdict.AC:
                break
        return checked

    def _built_in(self, test: Test, output: IO[bytes]) -> Checked:
        check = _find_checker(self._problem.checker)
        if check is None:
            raise JudgeError(f"There is no checker named {self._problem.checker!r}.")
        with open(test.input, "rb", buffering=0) as given, open(test.answer, "rb", buffering=0) as answer:
            result = check(Case(given, output, answer, self._problem.strict, test.checker_arguments))
        return Checked(_VERDICTS[result.outcome], result.message, result.hint)

    def _by_program(self, program: JuryProgram, test: Test, output: IO[bytes]) -> Checked:
        protocol = self._problem.protocol
        arguments, files = invocation(protocol, test)
        stdin: Content = output
        if protocol is Protocol.TESTLIB:
            files, stdin = {**files, "output": output}, b""
        with program.consult(arguments, files, stdin) as run:
            return reading_of(protocol, program, run)


def invocation(protocol: Protocol, test: Test) -> tuple[list[str], Mapping[str, Content]]:
    """The arguments and the files of a checker or an interactor."""
    files: dict[str, Content] = {"input": test.input, "answer": test.answer}
    if protocol is Protocol.TESTLIB:
        return ["input", "output", "answer"], files
    return ["input", "answer", "feedback/", *test.checker_arguments], {**files, "feedback/.keep": b""}


def reading_of(protocol: Protocol, program: JuryProgram, run: Run) -> Checked:
    """What a checker or an interactor that has just ended has said."""
    left = {name: file.read(4 * _MESSAGE_CHARACTERS) for name, file in program.collect(["feedback/*.txt"])}
    said = (
        left.get("feedback/judgemessage.txt", b"") + left.get("feedback/teammessage.txt", b"") or run.errors
    )
    text = readable(said, _MESSAGE_CHARACTERS).strip()
    ended_itself = run.stop is Stop.NONE and run.exit_code is not None
    verdict = _EXIT_CODES[protocol].get(run.exit_code or 0) if ended_itself else None
    scores = [left.get(f"feedback/{name}.txt") for name in ("score", "score_multiplier")]
    if protocol is Protocol.TESTLIB:
        scores = [
            run.errors.removeprefix(b"points").strip().split(b" ")[0] if run.exit_code == 7 else None,
            None,
        ]
        # Its number is also its exit code, so it could pass for any verdict.
        if text.startswith("partially correct"):
            return _failed(program, say("testlib's _pc is not supported; use quitp"))
    if verdict is None:
        return _failed(program, say("{ending}. {text}", ending=program.ending_of(run), text=text))
    try:
        score, share = (None if each is None else _exact(each) for each in scores)
    except ValueError:
        return _failed(program, say("its score is not a number"))
    return Checked(
        verdict,
        say("The checker says: {text}", text=text) if text else _HINTS[verdict],
        _HINTS[verdict],
        score,
        share,
    )


def jury_fault(message: Message) -> Checked:
    return Checked(Verdict.JE, message, _HINTS[Verdict.JE])


def _failed(program: JuryProgram, reason: Message) -> Checked:
    return jury_fault(say("{name} failed: {reason}", name=program.name, reason=reason))


def _exact(text: bytes) -> Fraction:
    value = parse_real(text.strip())
    if value is None:
        raise ValueError(text)
    # Through the float's shortest form, so that 0.1 is a tenth and an absurd exponent costs nothing.
    return Fraction(repr(value))
