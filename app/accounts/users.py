import re
from datetime import datetime

from pydantic import BaseModel, ConfigDict
from sqlalchemy import func, or_, select
from sqlalchemy.orm import Session

from app.accounts import credentials, passwords
from app.accounts.models import Role, User
from app.paging import Page, page_of
from app.refusals import ConflictError, NotFoundError, RefusalError
from app.storage.database import Database
from checkers.messages import say

_USERNAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,39}")
_LONGEST_NAME = 100


class UserView(BaseModel):
    model_config = ConfigDict(from_attributes=True)
    id: int
    username: str
    name: str
    role: Role
    active: bool
    created_at: datetime


def create(
    database: Database,
    username: str,
    password: str,
    role: Role,
    name: str = "",
    *,
    shortest_password: int = 1,
) -> UserView:
    username, name = username.strip(), " ".join(name.split())
    if not _USERNAME.fullmatch(username):
        raise RefusalError(
            say(
                "A username starts with an English letter or a digit, "
                "and has up to 40 of those, dots and dashes."
            )
        )
    if len(name) > _LONGEST_NAME or not name.isprintable():
        raise RefusalError(say("A name has up to {most} printable characters.", most=_LONGEST_NAME))
    password_hash = passwords.hash_of(password, shortest=shortest_password)
    with database.write() as db:
        if find(db, username):
            raise ConflictError(say("The username {username} is taken.", username=username))
        user = User(
            username=username,
            folded_username=fold(username),
            name=name,
            password_hash=password_hash,
            role=role,
        )
        db.add(user)
    return UserView.model_validate(user)


def fold(username: str) -> str:
    return username.strip().lower().encode(errors="replace").decode()


def find(db: Session, username: str) -> User | None:
    return db.scalar(select(User).filter_by(folded_username=fold(username)))


def get(db: Session, username: str) -> User:
    if user := find(db, username):
        return user
    raise NotFoundError(say("There is no such user."))


def search(db: Session, text: str, page: int) -> Page[UserView]:
    text = text.strip()
    matching = or_(User.username.icontains(text, autoescape=True), User.name.icontains(text, autoescape=True))
    return page_of(
        db, select(User).where(matching).order_by(User.folded_username), page, UserView.model_validate
    )


def change(
    database: Database,
    username: str,
    *,
    role: Role | None = None,
    active: bool | None = None,
    password: str | None = None,
) -> UserView:
    """An admin's change. A new password, or being disabled, signs the user out everywhere."""
    password_hash = None if password is None else passwords.hash_of(password)
    with database.write() as db:
        user = get(db, username)
        user.role = role or user.role
        user.active = user.active if active is None else active
        user.password_hash = password_hash or user.password_hash
        if not db.scalar(select(func.count(User.id)).filter_by(role=Role.ADMIN, active=True)):
            raise ConflictError(say("This is the last admin. Make another one first."))
        if password_hash or not user.active:
            credentials.revoke_all(db, user.id)
    return UserView.model_validate(user)
