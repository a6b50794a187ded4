"""DMOJ's bridged checkers and interactors: `checker input output answer`. 0 accepts and 1 rejects.

A test's checker arguments replace the usual ones, as DMOJ's args_format_string does.
"""

import dataclasses
import itertools
import re
from collections.abc import Callable
from fractions import Fraction

from checkers.reading import parse_real
from judge.jury.protocols.convention import Call, Convention, Reply, Ruling, by_exit_code, by_share, exact
from judge.problem import Test
from judge.sandbox import Content
from judge.verdicts import Verdict

_VERDICTS = {0: Verdict.AC, 1: Verdict.WA}
_PARTIAL = re.compile(rb"^partial (\d{1,18})/([1-9]\d{0,17})$", re.M)


def _calling(*usual: str) -> Callable[[Test, Content], Call]:
    return lambda test, output: Call(
        test.checker_arguments or usual, {"input": test.input, "output": output, "answer": test.answer}
    )


def _talking(test: Test) -> Call:
    return _calling("input", "answer")(test, b"")


def _default(reply: Reply) -> Ruling:
    said = reply.printed or reply.errors
    return Ruling(by_exit_code(reply, _VERDICTS, said), said)


def _coci(reply: Reply) -> Ruling:
    if reply.exit_code == 7 and (partial := _PARTIAL.search(reply.errors)):
        return by_share(Fraction(int(partial[1]), int(partial[2])), _PARTIAL.sub(b"", reply.errors))
    return Ruling(by_exit_code(reply, {**_VERDICTS, 2: Verdict.WA}, reply.errors), reply.errors)


def _peg(reply: Reply) -> Ruling:
    """Two lines with a number each are a fraction, which counts for more than the exit code."""
    verdict = by_exit_code(reply, _VERDICTS, reply.errors)
    for above, below in itertools.pairwise(reply.printed.splitlines()):
        if all((parse_real(each.strip()) or 0) > 0 for each in (above, below)):
            return by_share(exact(above) / exact(below), b"")
    return Ruling(verdict)


DMOJ = Convention(_calling("input", "output", "answer"), _default, talking=_talking)
COCI = dataclasses.replace(DMOJ, ruling=_coci, source_file="submission")
PEG = Convention(_calling("answer", "output", "input"), _peg)
