"""The limits on wrong passwords, and how an admin lifts them. A whole school may share one address."""

from pydantic import BaseModel
from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from app.accounts import audit_log
from app.accounts.models import User
from app.ground.settings import Settings
from app.rates import Allowance, Rate
from checkers.messages import say

# A key is "guess|ADDRESS", "guess|ADDRESS|USERNAME" or "guess|browser NAME|USERNAME".
_PREFIX = "guess|"
_BROWSER = "browser "
_LOCKED = say(
    "Too many tries with a wrong password. Wait {seconds} s, or ask an admin to unlock signing in."
).template


class Lock(BaseModel):
    """With no `username` it is on all contestants at the address; with no `address`, on one browser."""

    username: str | None
    address: str | None
    wait_seconds: int


def at_address(settings: Settings, address: str) -> Rate:
    return Rate(f"{_PREFIX}{address}", settings.address_burst, settings.address_per_minute, _LOCKED)


def at_account(settings: Settings, address: str, folded_username: str) -> Rate:
    key = f"{_PREFIX}{address}|{folded_username[:64]}"
    return Rate(key, settings.login_burst, settings.logins_per_minute, _LOCKED)


def in_browser(settings: Settings, browser: str, folded_username: str) -> Rate:
    return at_account(settings, _BROWSER + browser, folded_username)


def locks(db: Session, settings: Settings) -> list[Lock]:
    """Not those on a name that no account has, which may be a password typed in the wrong field."""
    found = []
    for key in db.scalars(
        select(Allowance.key).where(Allowance.key.startswith(_PREFIX)).order_by(Allowance.key)
    ):
        place, on_account, name = key.removeprefix(_PREFIX).partition("|")
        rate = at_account(settings, place, name) if on_account else at_address(settings, place)
        if seconds := rate.wait_seconds(db):
            username = db.scalar(select(User.username).filter_by(folded_username=name))
            if username or not on_account:
                address = None if place.startswith(_BROWSER) else place
                found.append(Lock(username=username, address=address, wait_seconds=seconds))
    return found


def unlock(db: Session, settings: Settings, user: User | None, author_id: int | None) -> int:
    """For one user or for everyone. Returns how many locks were lifted."""
    before = len(locks(db, settings))
    forget(db, user)
    if lifted := before - len(locks(db, settings)):
        audit_log.record(db, author_id, user.username if user else "", say("Signing in was unlocked."))
    return lifted


def forget(db: Session, user: User | None) -> None:
    """The counts of whole addresses always go too: any of them may be what keeps the user out."""
    counts = delete(Allowance).where(Allowance.key.startswith(_PREFIX))
    if user:
        own = Allowance.key.endswith(f"|{user.folded_username}", autoescape=True)
        counts = counts.where(own | Allowance.key.not_like(f"{_PREFIX}%|%"))
    db.execute(counts)
