import functools
import secrets
import threading
import unicodedata

import argon2

from app.refusals import RefusalError
from checkers.messages import say

SHORTEST_OWN = 8
LONGEST = 256

# OWASP's minimum for Argon2id. A whole contest signs in within the same minute.
_HASHER = argon2.PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)
_AT_ONCE = threading.Semaphore(4)
# Without the characters that look alike on paper.
_ALPHABET = "abcdefghjkmnpqrstuvwxyz23456789"


def generate() -> str:
    return "-".join("".join(secrets.choice(_ALPHABET) for _ in range(4)) for _ in range(4))


def hash_of(password: str, *, shortest: int = 1) -> str:
    if not shortest <= len(password) <= LONGEST:
        raise RefusalError(
            say("A password needs {least} to {most} characters.", least=shortest, most=LONGEST)
        )
    with _AT_ONCE:
        return _HASHER.hash(_encoded(password))


def matches(password: str, stored: str | None) -> bool:
    """Takes as long for an unknown user, whose `stored` is None."""
    against = stored or _decoy()
    with _AT_ONCE:
        try:
            return _HASHER.verify(against, _encoded(password)) and stored is not None
        except argon2.exceptions.VerificationError:
            return False


def _encoded(password: str) -> bytes:
    # Keyboards differ in whether č is one character or two.
    return unicodedata.normalize("NFKC", password).encode(errors="surrogatepass")


@functools.cache
def _decoy() -> str:
    return _HASHER.hash(secrets.token_bytes())
