"""Makes a list's accounts and passwords: all of them, or none."""

import enum
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from pydantic import BaseModel
from sqlalchemy.orm import Session

from app.accounts import audit_log, credentials, guessing, passwords, users
from app.accounts.models import User
from app.class_lists import planning
from app.class_lists.planning import Step
from app.class_lists.reading import ClassList
from app.contests import organizing
from app.ground.locales import Locale
from app.ground.permissions import Role
from app.ground.refusals import ConflictError
from app.storage.database import Database
from checkers.messages import say

_HASHING_THREADS = 2


class Outcome(enum.StrEnum):
    NEW = "new"
    EXISTING = "existing"
    RESET = "reset"


class Login(BaseModel):
    """`password` is null in a preview, and for an account that keeps the one it has."""

    username: str
    name: str
    password: str | None
    school: str
    group: str
    status: Outcome


class Report(BaseModel):
    """Send a preview's `fingerprint` with the import, to have it refused if the accounts have changed."""

    users: list[Login]
    notes: list[str]
    fingerprint: str


@dataclass(frozen=True)
class Order:
    """With `reset`, those who have an account get the list's password or a new one."""

    class_list: ClassList
    contest: str = ""
    reset: bool = False

    def outcome(self, step: Step) -> Outcome:
        return Outcome.NEW if not step.account else Outcome.RESET if self.reset else Outcome.EXISTING


def preview(database: Database, order: Order, locale: Locale) -> Report:
    with database.read() as db:
        return _report(order, _plan(db, order), {}, locale)


def carry_out(
    database: Database, order: Order, locale: Locale, author_id: int | None, fingerprint: str = ""
) -> Report:
    with database.read() as db:
        steps = _plan(db, order, fingerprint)
    secrets = {
        step.username: step.person.password or passwords.generate()
        for step in steps
        if order.outcome(step) is not Outcome.EXISTING
    }
    # Before the write lock is taken: submissions would wait for it.
    with ThreadPoolExecutor(_HASHING_THREADS) as pool:
        hashes = dict(zip(secrets, pool.map(passwords.hash_of, secrets.values()), strict=True))
    with database.write() as db:
        steps = _plan(db, order, planning.fingerprint(steps))
        people = [_take(db, step, hashes.get(step.username), author_id) for step in steps]
        if order.contest:
            db.flush()
            organizing.enrol(db, organizing.get(db, order.contest), people, author_id)
    return _report(order, steps, secrets, locale)


def _plan(db: Session, order: Order, expected: str = "") -> list[Step]:
    if order.contest:
        organizing.get(db, order.contest)
    steps = planning.plan(db, order.class_list.people)
    if expected and expected != planning.fingerprint(steps):
        raise ConflictError(
            say("This was done already, or the accounts have changed since the preview. Start again.")
        )
    return steps


def _take(db: Session, step: Step, password_hash: str | None, author_id: int | None) -> User:
    if step.account:
        if password_hash:
            step.account.password_hash = password_hash
            credentials.revoke_all(db, step.account.id)
            guessing.forget(db, step.account)
            audit_log.record(db, author_id, step.username, say("The password was reset."))
        return step.account
    user = User(
        username=step.username,
        folded_username=users.fold(step.username),
        name=step.person.name,
        school=step.person.school,
        group=step.person.group,
        password_hash=password_hash,
        role=Role.CONTESTANT,
    )
    db.add(user)
    audit_log.record(db, author_id, step.username, say("The account was made from a class list."))
    return user


def _report(order: Order, steps: Sequence[Step], secrets: dict[str, str], locale: Locale) -> Report:
    notes = [*order.class_list.notes, *(step.person.about(note) for step in steps for note in step.notes)]
    if any(step.person.password and order.outcome(step) is Outcome.EXISTING for step in steps):
        notes.append(say("Those who have an account keep their password, whatever the list says."))
    logins = [
        Login(
            username=step.username,
            password=secrets.get(step.username),
            status=order.outcome(step),
            **{name: getattr(step.account or step.person, name) for name in ("name", "school", "group")},
        )
        for step in steps
    ]
    return Report(users=logins, notes=list(map(locale.say, notes)), fingerprint=planning.fingerprint(steps))
