import contextlib

import pytest
from sqlalchemy import select, text

from app.accounts.models import User
from app.contests.models import Clarification, Contest, ContestProblem, Participant
from app.problems.models import StoredProblem, Version
from app.storage.database import Database
from app.storage.editions import edition_of, remembered

WATCHED = (Clarification, Contest, ContestProblem, Participant, StoredProblem, User, Version)
RENAME = text("UPDATE problems SET slug = 'renamed' WHERE slug = 'echo'")


@pytest.fixture
def slugs():
    @remembered(StoredProblem)
    def ask(db):
        return db.scalars(select(StoredProblem.slug).order_by(StoredProblem.id)).all()

    return ask


def read(database, ask):
    with database.read() as db:
        return ask(db)


def test_an_answer_is_shared_until_another_process_changes_its_table(site, slugs):
    first = read(site.database, slugs)
    with contextlib.closing(Database(site.service.settings.url)) as other:
        with other.write() as db:
            db.execute(text("UPDATE users SET name = 'changed'"))
        assert read(site.database, slugs) is first
        with other.write() as db:
            db.execute(RENAME)
    assert (first, read(site.database, slugs)) == (["echo", "roboti"], ["renamed", "roboti"])


def test_each_reader_gets_the_answer_of_its_own_snapshot(site, slugs):
    with site.database.read() as earlier:
        earlier.scalar(select(User.id))
        with site.database.write() as db:
            db.execute(RENAME)
        assert read(site.database, slugs) == ["renamed", "roboti"]
        assert slugs(earlier) == ["echo", "roboti"]
    assert read(site.database, slugs) == ["renamed", "roboti"]


def test_a_writer_sees_its_own_changes_and_no_reader_gets_them_if_it_fails(site, slugs):
    read(site.database, slugs)
    with contextlib.suppress(ZeroDivisionError), site.database.write() as db:
        db.execute(RENAME)
        seen = slugs(db)
        raise ZeroDivisionError
    assert (seen, read(site.database, slugs)) == (["renamed", "roboti"], ["echo", "roboti"])


def test_inserting_updating_and_deleting_each_begin_an_edition_of_that_table_alone(site):
    def editions():
        return {table: read(site.database, lambda db, of=table: edition_of(db, of)) for table in WATCHED}

    with site.database.read() as db:
        version = db.scalar(select(Version).limit(1))
        copied = {name: getattr(version, name) for name in ("problem_id", "digest", "judging_key", "note")}
    rows = [
        (StoredProblem(id=99, slug="new"), "slug", "newer"),
        (Contest(id=99, slug="new", title={}), "slug", "newer"),
        (
            User(id=99, username="a", folded_username="a", name="", password_hash="", role="admin"),
            "name",
            "b",
        ),
        (Version(number=9, content={}, **copied), "number", 10),
        (ContestProblem(contest_id=99, problem_id=99, position=0), "position", 1),
        (Participant(contest_id=99, user_id=99), "disqualified", True),
        (Clarification(contest_id=99, author_id=99, question="?"), "answer", "!"),
    ]
    steps = [(row, lambda db, row=row: db.add(row)) for row, *_ in rows]
    steps += [(row, lambda db, row=row, to=to: setattr(db.merge(row), *to)) for row, *to in rows]
    steps += [(row, lambda db, row=row: db.delete(db.merge(row))) for row, *_ in rows[::-1]]
    assert {type(row) for row, _ in steps} == set(WATCHED)
    for row, step in steps:
        before = editions()
        with site.database.write() as db:
            step(db)
        assert [table for table, edition in editions().items() if edition != before[table]] == [type(row)]
