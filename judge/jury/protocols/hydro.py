"""testlib as Hydro reads it, and the checkers of other judges that Hydro takes."""

import re

from checkers.messages import say
from judge.jury.protocols import testlib
from judge.jury.protocols.convention import (
    Call,
    Convention,
    NoRulingError,
    Reply,
    Ruling,
    by_share,
    exact,
    with_files,
    with_test_files,
)
from judge.problem import Test
from judge.sandbox import Content
from judge.verdicts import Verdict

_FULL_SCORE = 100
_SHARE = re.compile(rb"points (\S+)|partially correct \((\d+)\)")
_OVERRIDE = re.compile(rb"\b(?:status|score)\(\d+\)")


def _testlib(reply: Reply) -> Ruling:
    """Points are a share of the test's worth, and a percentage if they are above 1."""
    if _OVERRIDE.search(reply.errors):
        raise NoRulingError(say("Hydro's status() and score() are not supported"))
    if found := _SHARE.match(reply.errors):
        share = exact(found[1] or found[2])
        return by_share(share / _FULL_SCORE if share > 1 else share, reply.errors)
    # A checker written without testlib may end with 0 whatever it says.
    if reply.errors.startswith((b"wrong answer", b"wrong output format")):
        return Ruling(Verdict.WA, reply.errors)
    return testlib.ruling(reply)


def _zero_accepts(reply: Reply) -> Ruling:
    return Ruling(Verdict.WA if reply.exit_code else Verdict.AC, reply.printed)


def _out_of(full: bytes, reply: Reply, score: bytes, said: bytes) -> Ruling:
    if reply.exit_code:
        raise NoRulingError(said=reply.errors)
    return by_share(exact(score) / (exact(full) or _FULL_SCORE), said)


def _lemon_call(test: Test, output: Content) -> Call:
    """Many checkers write a number of their own, so they are told the test's real worth where it is known.

    That is left in the file "full", for the ruling.
    """
    full = next((each for each in test.checker_arguments if each != "0"), str(_FULL_SCORE))
    call = with_files("input", "output", "answer", full, "score", "message")(test, output)
    return Call(call.arguments, {**call.files, "full": full.encode()})


def _lemon(reply: Reply) -> Ruling:
    full, score, message = (reply.left.get(name, b"") for name in LEMON.leaves)
    return _out_of(full, reply, score.strip() or b"0", message)


def _syzoj_call(test: Test, output: Content) -> Call:
    return Call((), {"input": test.input, "user_out": output, "answer": test.answer})


HYDRO = Convention(
    with_files("input", "output", "answer"),
    _testlib,
    talking=with_test_files("input", "output", "answer"),
    source_file="user_code",
)
HUSTOJ = Convention(with_files("input", "answer", "output"), _zero_accepts)
QDUOJ = Convention(with_files("input", "output"), _zero_accepts)
LEMON: Convention = Convention(_lemon_call, _lemon, leaves=("full", "score", "message"))
SYZOJ = Convention(
    _syzoj_call, lambda reply: _out_of(b"100", reply, reply.printed, reply.errors), source_file="code"
)
