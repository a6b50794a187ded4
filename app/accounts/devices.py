"""The device cookie, which tells a browser that has signed in to an account from one that never has.

It holds a random name and a mark for each account, since a school's computer has many users. It signs no one
in. A mark is keyed by the account's salted password hash, so a new password ends it, and nothing is stored.
"""

import hmac
import re
import secrets

from app.accounts.models import User

DAYS = 365

_MOST_ACCOUNTS = 60
_PART = re.compile(r"[0-9a-f]{24}")


def known_as(cookie: str, user: User) -> str | None:
    """The browser's name, if it has signed in as `user`."""
    name, *marks = _parts(cookie)
    own = _mark(name, user)
    return name if any(hmac.compare_digest(own, mark) for mark in marks) else None


def remembering(cookie: str, user: User) -> str:
    name, *marks = _parts(cookie)
    return ".".join([name, *dict.fromkeys([_mark(name, user), *marks])][: 1 + _MOST_ACCOUNTS])


def _parts(cookie: str) -> list[str]:
    parts = cookie.split(".")
    return parts if all(map(_PART.fullmatch, parts)) else [secrets.token_hex(12)]


def _mark(name: str, user: User) -> str:
    return hmac.digest(user.password_hash.encode(), f"device {name}".encode(), "sha256")[:12].hex()
