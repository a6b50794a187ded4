"""DMOJ's bridged checkers and interactors: `checker input output answer`. 0 accepts and 1 rejects."""

import re
from fractions import Fraction

from judge.jury.protocols.convention import Convention, Reply, Ruling, by_exit_code, by_share, with_files
from judge.verdicts import Verdict

_VERDICTS = {0: Verdict.AC, 1: Verdict.WA}
_FILES = with_files("input", "output", "answer")
_PARTIAL = re.compile(rb"^partial (\d{1,18})/([1-9]\d{0,17})$", re.M)


def _default(reply: Reply) -> Ruling:
    said = reply.printed or reply.errors
    return Ruling(by_exit_code(reply, _VERDICTS, said), said)


def _coci(reply: Reply) -> Ruling:
    if reply.exit_code == 7 and (partial := _PARTIAL.search(reply.errors)):
        return by_share(Fraction(int(partial[1]), int(partial[2])), reply.errors)
    return Ruling(by_exit_code(reply, {**_VERDICTS, 2: Verdict.WA}, reply.errors), reply.errors)


DMOJ = Convention(_FILES, _default)
COCI = Convention(_FILES, _coci)
