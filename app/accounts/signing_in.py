"""What a password is needed for."""

from collections.abc import Callable
from datetime import timedelta

from app import options
from app.accounts import credentials, devices, guessing, passwords, users
from app.accounts.models import User
from app.ground.permissions import CredentialKind, Role, Viewer
from app.ground.refusals import NotSignedInError, RefusalError
from app.rates import Rate
from app.service import Service
from checkers.messages import say

WRONG = say("The username or the password is wrong.")


def sign_in(
    service: Service,
    username: str,
    password: str,
    address: str,
    kind: CredentialKind,
    label: str,
    device: str = "",
) -> str:
    """Returns the secret of a new session or token."""
    user = user_with_password(service, username, password, address, device=device)
    lifetime = timedelta(days=service.settings.session_days) if kind is CredentialKind.SESSION else None
    with service.database.write(narrow=True) as db:
        # The password may have been changed while the old one was being checked.
        if user and db.get_one(User, user.id).password_hash == user.password_hash:
            require_active(user)
            users.lock(db, user.id)
            return credentials.issue(db, user.id, kind, label, lifetime)
    raise NotSignedInError(WRONG)


def require_active(user: User) -> None:
    if not user.active:
        raise NotSignedInError(say("This account is disabled. Ask an admin."))


def register(service: Service, username: str, password: str, name: str, address: str) -> None:
    rate = Rate(f"register:{address}", service.settings.address_burst, service.settings.address_per_minute)
    with service.database.write(narrow=True) as db:
        if not options.is_on(db, options.REGISTRATION):
            raise RefusalError(say("Registration is closed. Ask your teacher or an admin for an account."))
        rate.take(db)
    users.create(
        service.database, username, password, Role.CONTESTANT, name, shortest_password=passwords.SHORTEST_OWN
    )


def change_password(
    service: Service, viewer: Viewer, current: str, new: str, address: str, device: str = ""
) -> None:
    """Ends every other session and token."""
    if not user_with_password(service, viewer.username, current, address, device=device):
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
    device: str = "",
) -> User | None:
    """Only failures count, and per address, so that a rival cannot lock a contestant out from elsewhere.

    A browser whose `device` cookie knows the account has a count of its own, which no one else can use up.
    """
    settings, folded = service.settings, users.fold(username)
    with service.database.read() as db:
        user = users.find(db, username)
        crowd = guessing.at_address(settings, address)
        if browser := user and devices.known_as(device, user):
            rates = [guessing.in_browser(settings, browser, folded)]
        else:
            rates = [guessing.at_account(settings, address, folded), crowd]
        spared = user and user.role is not Role.CONTESTANT and crowd in rates and crowd.wait_seconds(db)
        if spared:
            rates.remove(crowd)
        for rate in rates:
            rate.require(db)
    if matches(password, user.password_hash if user else None):
        return user
    with service.database.write(narrow=True) as db:
        for rate in sorted(rates, key=lambda each: each.key):
            rate.spend(db)
    if spared:
        # The same answer as for any other name, so that it does not tell who is staff.
        with service.database.read() as db:
            crowd.require(db)
    return None
