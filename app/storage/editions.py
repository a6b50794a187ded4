"""Remembers what was read from tables that seldom change, for exactly as long as they have not.

A trigger gives such a table a new random mark in the very transaction that changes it, whoever makes the
change. A reader sees the marks and the tables in one snapshot, so what it is given is never stale.
"""

import functools
import operator
from collections.abc import Callable, Hashable
from typing import Concatenate, ParamSpec, TypeVar

from sqlalchemy import column, select, table
from sqlalchemy.orm import Session

from app.ground.memory import Memory
from app.storage import prepared
from app.storage.columns import Table
from app.storage.database import asked_once, only_reads

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")
Question = Callable[Concatenate[Session, Arguments], Answer]

# It holds no data, so like Alembic's own table it has no model and is in no backup.
TABLE = "editions"

_MARKS = select(table(TABLE, column("name"), column("mark")))


def edition_of(db: Session, *tables: type[Table]) -> Hashable:
    """Equal only while these tables hold the same."""
    marks = _marks(db)
    return tuple([marks[each.__tablename__] for each in tables])


def _marks(db: Session) -> dict[str, int]:
    return asked_once(db, TABLE, lambda: dict(prepared.rows(db, _MARKS)))


def remembered(
    *tables: type[Table], most: int = 500
) -> Callable[[Question[Arguments, Answer]], Question[Arguments, Answer]]:
    """For a function of a session and hashable values, which reads nothing that changes but `tables`.

    Readers share its answer, so they must not change it, and its objects must be loaded whole.
    A transaction that writes always asks anew, and gets objects of its own.
    """

    def decorate(ask: Question[Arguments, Answer]) -> Question[Arguments, Answer]:
        answers = Memory[tuple[Hashable, Answer]](most)
        own_marks = operator.itemgetter(*(each.__tablename__ for each in tables))

        @functools.wraps(ask)
        def recall(db: Session, /, *arguments: Arguments.args, **named: Arguments.kwargs) -> Answer:
            if not only_reads(db):
                return ask(db, *arguments, **named)
            edition, key = own_marks(_marks(db)), (arguments, *named.items())
            if (kept := answers.get(key)) is None or kept[0] != edition:
                # A session of its own, so that the objects belong to no reader's.
                with Session(db.connection(), info=db.info) as own:
                    kept = answers.put(key, (edition, ask(own, *arguments, **named)))
            return kept[1]

        return recall

    return decorate
