"""Gives an output to the problem's checker: a built-in one, or its own programs in the sandbox."""

import dataclasses
import functools
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import IO

import checkers
from checkers.contract import Case, Outcome
from checkers.messages import NOTHING, Message, say
from judge.engine import Engine
from judge.errors import JudgeError
from judge.jury import JuryProgram
from judge.jury.protocols import CONVENTIONS
from judge.jury.protocols.convention import NoRulingError, Reply
from judge.problem import Problem, Protocol, Test
from judge.sandbox import Content, Run, Stop
from judge.text import readable
from judge.verdicts import Verdict

_VERDICTS = {Outcome.ACCEPTED: Verdict.AC, Outcome.REJECTED: Verdict.WA, Outcome.JURY_FAULT: Verdict.JE}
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
    """`text` is the submission's source code, which the checkers of some protocols may read."""

    def __init__(self, engine: Engine, problem: Problem, text: str = "") -> None:
        self._problem, self._convention = problem, CONVENTIONS[problem.protocol]
        self._source = {self._convention.source_file: text.encode()} if self._convention.source_file else {}
        self.programs = [
            JuryProgram(engine, source, seconds=problem.checker_seconds)
            for source in problem.checker_programs
        ]
        self._asks_for_group = asks_for_group(problem)

    def arguments(self, test: Test) -> tuple[str, ...]:
        """All that the checker learns of a test besides its files."""
        given = test.checker_arguments
        if self._convention.asks_for_group is None or (self._asks_for_group and "--testset" in given):
            return given
        if not self._asks_for_group:
            return () if "--testset" in given else given
        # A test that is not the problem's own is likeliest to fit the last group.
        return "--testset", "tests", "--group", self._groups.get(test.name, self._problem.groups[-1].name)

    def check(self, test: Test, output: IO[bytes], carried: Mapping[str, bytes] | None = None) -> Checked:
        """A checker's program finds the `carried` files in its folder."""
        if not self.programs:
            return self._built_in(test, output)
        checked = self._by_programs(test, output, carried or {})
        if checked.verdict is Verdict.WA and checked.score == 0 and test.name in self._worthless:
            # Where a test is worth nothing, no points may be all that there are.
            with open(test.answer, "rb") as answer:
                own = self._by_programs(test, answer, carried or {})
            if own.score == 0 and own.message == checked.message:
                return Checked(Verdict.AC, checked.message, score=own.score)
        return checked

    @functools.cached_property
    def _groups(self) -> dict[str, str]:
        return {test.name: group.name for group in self._problem.groups for test in group.tests}

    @functools.cached_property
    def _worthless(self) -> set[str]:
        problem = self._problem
        in_points = not (self._convention.rejects_outright or scale_of(problem))
        return {leaf.test for leaf in problem.scoring().leaves() if in_points and not leaf.worth}

    def _built_in(self, test: Test, output: IO[bytes]) -> Checked:
        check = _find_checker(self._problem.checker)
        if check is None:
            raise JudgeError(f"There is no checker named {self._problem.checker!r}.")
        with open(test.input, "rb", buffering=0) as given, open(test.answer, "rb", buffering=0) as answer:
            result = check(Case(given, output, answer, self._problem.strict, self.arguments(test)))
        return Checked(_VERDICTS[result.outcome], result.message, result.hint)

    def _by_programs(self, test: Test, output: IO[bytes], carried: Mapping[str, bytes]) -> Checked:
        call = self._convention.checking(
            dataclasses.replace(test, checker_arguments=self.arguments(test)), output
        )
        for program in self.programs:
            for _ in range(_TRIES):
                with program.consult(
                    call.arguments, {**call.files, **self._source, **carried}, call.stdin
                ) as run:
                    checked = reading_of(self._problem.protocol, program, run)
                if checked.verdict is not Verdict.JE:
                    break
            if checked.verdict is not Verdict.AC:
                break
        return checked


def asks_for_group(problem: Problem) -> bool:
    asks = CONVENTIONS[problem.protocol].asks_for_group
    return asks is not None and any(
        asks(text)
        for source in problem.checker_programs
        for name, text in (("", source.text), *source.library.items())
        if not name.endswith("testlib.h")
    )


def scale_of(problem: Problem) -> Fraction | None:
    """What a checker gives for a wholly right output, unless its scores are points."""
    return Fraction(100) if problem.scores_in_percent else problem.full_score


def invocation(protocol: Protocol, test: Test) -> tuple[list[str], Mapping[str, Content]]:
    """The arguments and the files of an interactor."""
    call = CONVENTIONS[protocol].talking(test)
    return list(call.arguments), call.files


def reading_of(protocol: Protocol, program: JuryProgram, run: Run) -> Checked:
    """What a checker, an interactor or a manager that has just ended has said."""
    convention, most = CONVENTIONS[protocol], 4 * _MESSAGE_CHARACTERS
    try:
        if run.stop is not Stop.NONE or run.exit_code is None:
            raise NoRulingError(said=run.errors)
        left = (
            {name: file.read(most) for name, file in program.collect(convention.leaves)}
            if convention.leaves
            else {}
        )
        run.output.seek(0)
        ruling = convention.ruling(Reply(run.exit_code, run.output.read(most), run.errors, left))
    except NoRulingError as error:
        ending = say("{ending}. {text}", ending=program.ending_of(run), text=_text(error.said))
        return jury_fault(say("{name} failed: {reason}", name=program.name, reason=error.reason or ending))
    hint, text = _HINTS[ruling.verdict], _text(ruling.said)
    message = say("The checker says: {text}", text=text) if text else hint
    return Checked(ruling.verdict, message, hint, ruling.score, ruling.share)


def jury_fault(message: Message) -> Checked:
    return Checked(Verdict.JE, message, _HINTS[Verdict.JE])


def _text(said: bytes) -> str:
    return readable(said, _MESSAGE_CHARACTERS).strip()
