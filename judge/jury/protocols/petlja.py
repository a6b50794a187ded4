"""Petlja: `checker output answer input`. Exit code 0 accepts, and a number on standard output is a score."""

from checkers.reading import parse_real
from judge.jury.protocols.convention import Convention, Reply, Ruling, by_score, exact, with_files
from judge.verdicts import Verdict


def _ruling(reply: Reply) -> Ruling:
    if reply.exit_code:
        return Ruling(Verdict.WA, reply.errors or reply.printed)
    if parse_real(reply.printed.strip()) is None:
        return Ruling(Verdict.AC, reply.errors or reply.printed)
    return by_score(exact(reply.printed), reply.errors)


PETLJA = Convention(with_files("output", "answer", "input"), _ruling)
