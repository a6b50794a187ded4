import functools
import os
import secrets
import unicodedata
from concurrent.futures import ThreadPoolExecutor

import argon2

from app.ground.refusals import RefusalError
from checkers.messages import say

SHORTEST_OWN = 8
LONGEST = 256

# OWASP's minimum for Argon2id. A whole contest signs in within the same minute.
_HASHER = argon2.PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)
# Threads of its own, because malloc keeps those 19 MiB for each thread that has ever hashed.
# Linux keeps a priority for each thread, so pages and judging go before them, as long as they are few.
_HASHERS = min(4, len(os.sched_getaffinity(0)))
_HASHING = ThreadPoolExecutor(_HASHERS, "hashing", initializer=os.nice, initargs=(10,))
# Without the characters that look alike on paper.
_ALPHABET = "abcdefghjkmnpqrstuvwxyz23456789"


def generate() -> str:
    return "-".join("".join(secrets.choice(_ALPHABET) for _ in range(4)) for _ in range(4))


def hash_of(password: str, *, shortest: int = 1) -> str:
    if not shortest <= len(password) <= LONGEST:
        raise RefusalError(
            say("A password needs {least} to {most} characters.", least=shortest, most=LONGEST)
        )
    return _HASHING.submit(_HASHER.hash, _encoded(password)).result()


def matches(password: str, stored: str | None) -> bool:
    """Takes as long for an unknown user, whose `stored` is None."""
    against = stored or _decoy()
    try:
        return _HASHING.submit(_HASHER.verify, against, _encoded(password)).result() and stored is not None
    except argon2.exceptions.VerificationError:
        return False


def _encoded(password: str) -> bytes:
    # Keyboards differ in whether č is one character or two.
    return unicodedata.normalize("NFKC", password).encode(errors="surrogatepass")


@functools.cache
def _decoy() -> str:
    return _HASHER.hash(secrets.token_bytes())
