"""Petlja: `checker output answer input`. Exit code 0 accepts, and a number on standard output is a score.

A checker that accepts in silence scores 1. That is full marks, unless the task's scores run higher.
"""

import dataclasses
from fractions import Fraction

from checkers.reading import parse_real
from judge.jury.protocols.convention import Convention, Reply, Ruling, by_score, exact, with_files
from judge.verdicts import Verdict


def _ruling(reply: Reply) -> Ruling:
    if reply.exit_code:
        return Ruling(Verdict.WA, reply.errors or reply.printed)
    if parse_real(reply.printed.strip()) is None:
        return Ruling(Verdict.AC, reply.errors or reply.printed)
    return by_score(exact(reply.printed), reply.errors)


def _ruling_in_points(reply: Reply) -> Ruling:
    ruling = _ruling(reply)
    silent = ruling.verdict is Verdict.AC and ruling.score is None
    return dataclasses.replace(ruling, score=Fraction(1)) if silent else ruling


PETLJA = Convention(with_files("output", "answer", "input"), _ruling)
WITH_POINTS = dataclasses.replace(PETLJA, ruling=_ruling_in_points)
