"""Each line must have the tokens of the answer's line. Blank lines count, except at the end.

This is the white-diff of CMS.
"""

import hashlib
import re
from typing import IO

from checkers import reading, tokens
from checkers.contract import ACCEPTED, Case, Outcome, Result
from checkers.messages import say

# Other letters than ASCII's are left to the comparison of tokens, which knows their code pages.
_FOLDING = bytes.maketrans(b"\t\r\v\f" + bytes(range(0x80, 0x100)), b"    " + b"\x80" * 0x80)
_SPACES, _LETTERS = re.compile(rb"  +"), re.compile(rb"\x80\x80+")


def check(case: Case) -> Result:
    if (by_tokens := tokens.check(case)) is not ACCEPTED or _layout(case.output) == _layout(case.answer):
        return by_tokens
    fault = say("Your output is not split into lines as the statement asks. Blank lines count too.")
    return Result(Outcome.REJECTED, fault, fault)


def _layout(stream: IO[bytes]) -> bytes:
    """A hash of the text with single spaces, none around a line break, and no white space at the end."""
    stream.seek(0)
    hashed = hashlib.sha256()
    up_to_last_token, last = hashed.digest(), b"\n"
    space_waits = False
    while chunk := stream.read(reading.CHUNK_BYTES):
        text = _SPACES.sub(b" ", last + b" " * space_waits + chunk.translate(_FOLDING))
        text = _LETTERS.sub(b"\x80", text).replace(b" \n", b"\n").replace(b"\n ", b"\n")[1:]
        space_waits = text.endswith(b" ")
        text = text.removesuffix(b" ")
        if body := text.rstrip(b"\n"):
            hashed.update(body)
            up_to_last_token = hashed.digest()
        hashed.update(text[len(body) :])
        last = text[-1:] or last
    return up_to_last_token
