"""What staff have changed. An entry is written in the transaction of its change, and never altered."""

from datetime import datetime

from pydantic import BaseModel
from sqlalchemy import ForeignKey, select
from sqlalchemy.orm import Mapped, Session, mapped_column, relationship

from app.accounts.models import User
from app.locales import Locale
from app.paging import Page, page_of
from app.storage.columns import Table, now
from checkers.messages import Message


class Entry(Table):
    """With no `author`, the change came from the command line. `subject` is a slug or a username."""

    __tablename__ = "audit_log"
    id: Mapped[int] = mapped_column(primary_key=True)
    author_id: Mapped[int | None] = mapped_column(ForeignKey(User.id))
    subject: Mapped[str]
    change: Mapped[Message]
    created_at: Mapped[datetime] = mapped_column(default=now)

    author: Mapped[User | None] = relationship(lazy="joined")


class EntryView(BaseModel):
    author: str | None
    subject: str
    change: str
    created_at: datetime


def record(db: Session, author_id: int | None, subject: str, change: Message) -> None:
    db.add(Entry(author_id=author_id, subject=subject, change=change))


def search(db: Session, subject: str, page: int, locale: Locale) -> Page[EntryView]:
    def view(entry: Entry) -> EntryView:
        return EntryView(
            author=entry.author.username if entry.author else None,
            subject=entry.subject,
            change=locale.say(entry.change),
            created_at=entry.created_at,
        )

    query = select(Entry).order_by(Entry.id.desc())
    return page_of(db, query.filter_by(subject=subject.strip()) if subject else query, page, view)
