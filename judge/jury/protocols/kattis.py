"""Kattis's output validators: `validator input answer feedback/ < output`. 42 accepts and 43 rejects."""

import dataclasses

from judge.jury.protocols.convention import Call, Convention, Reply, Ruling, by_exit_code, exact
from judge.problem import Test
from judge.verdicts import Verdict

_VERDICTS = {42: Verdict.AC, 43: Verdict.WA}


def _talking(test: Test) -> Call:
    arguments = ("input", "answer", "feedback/", *test.checker_arguments)
    return Call(arguments, {"input": test.input, "answer": test.answer, "feedback/.keep": b""})


def _ruling(reply: Reply) -> Ruling:
    messages = (reply.left.get(f"feedback/{reader}message.txt", b"") for reader in ("judge", "team"))
    said = b"".join(messages) or reply.errors
    verdict = by_exit_code(reply, _VERDICTS, said)
    scores = (reply.left.get(f"feedback/{name}.txt") for name in ("score", "score_multiplier"))
    score, share = (None if each is None else exact(each) for each in scores)
    return Ruling(verdict, said, score, share)


KATTIS = Convention(
    lambda test, output: dataclasses.replace(_talking(test), stdin=output),
    _ruling,
    talking=_talking,
    leaves=("feedback/*.txt",),
    valid_exit_code=42,
    rejects_outright=True,
)
