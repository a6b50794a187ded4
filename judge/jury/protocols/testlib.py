"""testlib, as Polygon and Codeforces call it: `checker input output answer`, and the verdict by exit code."""

import dataclasses
import re

from checkers.messages import say
from judge.jury.protocols.convention import (
    Call,
    Convention,
    NoRulingError,
    Reply,
    Ruling,
    by_exit_code,
    by_score,
    exact,
    with_files,
    with_test_files,
)
from judge.problem import Test
from judge.sandbox import Content
from judge.verdicts import Verdict

# 2 is a presentation error.
_VERDICTS = {0: Verdict.AC, 1: Verdict.WA, 2: Verdict.WA}
_WITH_POINTS = 7
_FILES = with_files("input", "output", "answer")
# An older testlib, or a checker written by hand, fails on arguments that it does not expect.
_ASKS_FOR_GROUP = re.compile(
    r"\bchecker\s*\.\s*(group|testset)\s*\(|--(group|testset)\b|\b__testlib_(group|testset)"
)


def _checking(test: Test, output: Content) -> Call:
    call = _FILES(test, output)
    named = test.checker_arguments if "--testset" in test.checker_arguments else ()
    return dataclasses.replace(call, arguments=(*call.arguments, *named))


def ruling(reply: Reply) -> Ruling:
    said = reply.errors
    # Its number is also its exit code, so it could pass for any verdict.
    if said.lstrip().startswith(b"partially correct"):
        raise NoRulingError(say("testlib's _pc is not supported; use quitp"))
    if reply.exit_code == _WITH_POINTS:
        return by_score(exact(b"".join(said.removeprefix(b"points").split()[:1])), said)
    return Ruling(by_exit_code(reply, _VERDICTS, said), said)


TESTLIB = Convention(
    _checking,
    ruling,
    talking=with_test_files("input", "output", "answer"),
    report="output",
    asks_for_group=lambda text: bool(_ASKS_FOR_GROUP.search(text)),
)
