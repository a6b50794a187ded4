"""The checkers of other judges that Hydro takes."""

from judge.jury.protocols.convention import (
    Call,
    Convention,
    NoRulingError,
    Reply,
    Ruling,
    by_share,
    exact,
    with_files,
)
from judge.problem import Test
from judge.sandbox import Content
from judge.verdicts import Verdict

_FULL_SCORE = 100


def _zero_accepts(reply: Reply) -> Ruling:
    return Ruling(Verdict.WA if reply.exit_code else Verdict.AC, reply.printed)


def _out_of_full(reply: Reply, score: bytes, said: bytes) -> Ruling:
    if reply.exit_code:
        raise NoRulingError(said=reply.errors)
    return by_share(exact(score) / _FULL_SCORE, said)


def _syzoj_call(test: Test, output: Content) -> Call:
    return Call((), {"input": test.input, "user_out": output, "answer": test.answer, "code": b""})


HUSTOJ = Convention(with_files("input", "answer", "output"), _zero_accepts)
QDUOJ = Convention(with_files("input", "output"), _zero_accepts)
LEMON = Convention(
    with_files("input", "output", "answer", str(_FULL_SCORE), "score", "message"),
    lambda reply: _out_of_full(reply, reply.left.get("score", b""), reply.left.get("message", b"")),
    leaves=("score", "message"),
)
SYZOJ = Convention(_syzoj_call, lambda reply: _out_of_full(reply, reply.printed, reply.errors))
