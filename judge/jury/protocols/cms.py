"""CMS and the IOI: `checker input answer output` prints a share from 0 to 1, and a message on stderr.

A manager answers in the same way.
"""

from judge.jury.protocols.convention import Call, Convention, NoRulingError, Reply, Ruling, by_share, exact
from judge.problem import Test
from judge.sandbox import Content


def _checking(test: Test, output: Content) -> Call:
    files = {"input": test.input, "answer": test.answer, "output": output}
    return Call((*files, *test.checker_arguments), files)


def ruling(reply: Reply) -> Ruling:
    if reply.exit_code:
        raise NoRulingError(said=reply.errors)
    # Later lines are for staff alone, and the stock messages only repeat the verdict.
    said = reply.errors.partition(b"\n")[0]
    return by_share(exact(reply.printed.partition(b"\n")[0]), b"" if said.startswith(b"translate:") else said)


CMS = Convention(_checking, ruling)
