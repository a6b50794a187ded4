"""HTTP Basic, which sends a username with a password or a token in every request."""

import base64
import hmac
import secrets

from app.accounts import credentials, passwords, signing_in, users
from app.ground.permissions import CredentialKind, Viewer
from app.ground.refusals import NotSignedInError
from app.service import Service

_NO_CREDENTIAL = 0
_MOST_REMEMBERED = 20_000
_KEY = secrets.token_bytes()
_remembered: set[bytes] = set()


def identify(service: Service, encoded: str, address: str, device: str = "") -> Viewer:
    """Makes no session. Wrong passwords count toward the same limits as at sign-in."""
    username, _, secret = _decoded(encoded).partition(":")
    with service.database.read() as db:
        holder = credentials.identify(db, CredentialKind.TOKEN, secret)
    if holder and users.fold(holder.username) == users.fold(username):
        return holder
    user = signing_in.user_with_password(service, username, secret, address, _matches, device)
    if user is None:
        raise NotSignedInError(signing_in.WRONG)
    signing_in.require_active(user)
    return Viewer(user.id, user.username, user.role, _NO_CREDENTIAL)


def _matches(password: str, stored: str | None) -> bool:
    """Argon2 is slow on purpose, so a right password is remembered for as long as its hash stays."""
    mark = hmac.digest(_KEY, f"{stored} {password}".encode(), "sha256")
    if mark in _remembered:
        return True
    if not passwords.matches(password, stored):
        return False
    if len(_remembered) >= _MOST_REMEMBERED:
        _remembered.clear()
    _remembered.add(mark)
    return True


def _decoded(encoded: str) -> str:
    try:
        raw = base64.b64decode(encoded, validate=True)
    except ValueError:
        raise NotSignedInError(signing_in.WRONG) from None
    try:
        return raw.decode()
    except UnicodeDecodeError:
        # What Python's requests and older clients send.
        return raw.decode("latin-1")
