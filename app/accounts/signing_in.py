"""What a password is needed for, and the limits on guessing one."""

from collections.abc import Callable
from datetime import timedelta

from app import options
from app.accounts import credentials, passwords, users
from app.accounts.models import CredentialKind, Role, User
from app.accounts.permissions import Viewer
from app.rates import Rate
from app.refusals import NotSignedInError, RefusalError
from app.service import Service
from checkers.messages import say

WRONG = say("The username or the password is wrong.")


def sign_in(
    service: Service, username: str, password: str, address: str, kind: CredentialKind, label: str
) -> str:
    """Returns the secret of a new session or token."""
    user = user_with_password(service, username, password, address)
    lifetime = timedelta(days=service.settings.session_days) if kind is CredentialKind.SESSION else None
    with service.database.write() as db:
        # The password may have been changed while the old one was being checked.
        if user and db.get_one(User, user.id).password_hash == user.password_hash:
            require_active(user)
            return credentials.issue(db, user.id, kind, label, lifetime)
    raise NotSignedInError(WRONG)


def require_active(user: User) -> None:
    if not user.active:
        raise NotSignedInError(say("This account is disabled. Ask an admin."))


def register(service: Service, username: str, password: str, name: str, address: str) -> None:
    rate = _address_rate(service, "register", address)
    with service.database.write() as db:
        if not options.is_on(db, options.REGISTRATION):
            raise RefusalError(say("Registration is closed. Ask your teacher or an admin for an account."))
        rate.require(db)
        rate.spend(db)
    users.create(
        service.database, username, password, Role.CONTESTANT, name, shortest_password=passwords.SHORTEST_OWN
    )


def change_password(service: Service, viewer: Viewer, current: str, new: str, address: str) -> None:
    """Ends every other session and token."""
    if not user_with_password(service, viewer.username, current, address):
        raise RefusalError(say("The current password is wrong."))
    password_hash = passwords.hash_of(new, shortest=passwords.SHORTEST_OWN)
    with service.database.write() as db:
        db.get_one(User, viewer.id).password_hash = password_hash
        credentials.revoke_all(db, viewer.id, keep=viewer.credential_id)


def user_with_password(
    service: Service,
    username: str,
    password: str,
    address: str,
    matches: Callable[[str, str | None], bool] = passwords.matches,
) -> User | None:
    """Only failures count, and per address, so that a rival cannot lock a contestant out from elsewhere."""
    settings = service.settings
    rates = (
        Rate(
            f"login:{address}:{users.fold(username)[:64]}", settings.login_burst, settings.logins_per_minute
        ),
        _address_rate(service, "login", address),
    )
    with service.database.read() as db:
        for rate in rates:
            rate.require(db)
        user = users.find(db, username)
    if matches(password, user.password_hash if user else None):
        return user
    with service.database.write() as db:
        for rate in rates:
            rate.spend(db)
    return None


def _address_rate(service: Service, action: str, address: str) -> Rate:
    return Rate(f"{action}:{address}", service.settings.address_burst, service.settings.address_per_minute)
