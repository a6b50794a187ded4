"""Asks other right solutions before a case is shown.

Where they differ, the input may break a rule that nothing checked, or the reference may be wrong.
"""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from judge.engine import Engine
from judge.engine.compiling import Program
from judge.explaining import references
from judge.explaining.examining import FAILURES, Examiner
from judge.explaining.oracle import Oracle
from judge.languages import Source
from judge.problem import Problem
from judge.verdicts import Verdict

_MOST_WITNESSES = 3
# Most solutions may treat a forbidden input alike, so it can take many to find one that does not.
_MOST_WITH_NO_VALIDATOR = 12


class Witnesses:
    """A `suspect` that is one of the jury's solutions is a witness too, as it would be for a copy of it."""

    def __init__(
        self,
        engine: Engine,
        problem: Problem,
        suspect: Program,
        oracle: Oracle,
        folder: Path,
        second_reference: Source | None,
    ) -> None:
        def examiner(program: Program) -> Examiner:
            return Examiner(engine, problem, program, oracle, folder, reveal_tests=True)

        self._is_validated = bool(problem.validators)
        self._needed = [
            examiner(references.compiled(engine, problem, source))
            for source in filter(None, (problem.reference, second_reference))
        ]
        self._suspect = examiner(suspect)
        most = _MOST_WITNESSES if self._is_validated else _MOST_WITH_NO_VALIDATOR
        # Each is compiled only when it is first asked.
        self._unasked = map(examiner, islice(references.witnesses(engine, problem), most))
        self._asked: list[Examiner] = []

    def agrees(self, given: bytes) -> bool:
        """With a validator, the reference must have more solutions on its side than the suspect has.

        With none, it must have them all.
        """
        if any(self._testimony(each, given) is not Verdict.AC for each in self._needed):
            return False
        backing, dissenting = 0, 0
        for witness in self._each():
            verdict = self._testimony(witness, given)
            if verdict is not Verdict.AC and not self._is_validated:
                return False
            backing += verdict is Verdict.AC
            dissenting += verdict in FAILURES
            if self._is_validated and 2 * backing > _MOST_WITNESSES:
                break
        return backing > dissenting or not dissenting

    def is_split_on(self, given: bytes) -> bool:
        cases = (witness.attempt_in_full(given) for witness in self._each())
        return any(case and case.verdict in FAILURES for case in cases)

    def _testimony(self, witness: Examiner, given: bytes) -> Verdict:
        """A witness that is within a tolerance of both the reference and the suspect dissents."""
        case = witness.attempt_in_full(given)
        if case is None:
            return Verdict.JE
        if case.verdict is Verdict.AC and case.output != case.expected:
            against_witness = self._suspect.attempt_in_full(given, case.output)
            if against_witness and against_witness.verdict is Verdict.AC:
                return Verdict.WA
        return case.verdict

    def _each(self) -> Iterator[Examiner]:
        yield from self._asked
        for witness in self._unasked:
            self._asked.append(witness)
            yield witness
