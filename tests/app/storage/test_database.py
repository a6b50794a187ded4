import contextlib
import socket
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import func, select, text
from sqlalchemy.exc import OperationalError

from app.rates import Allowance
from app.storage import events, files, postgres
from app.storage.columns import now
from app.storage.database import Database, asked_once, is_outage
from judge.errors import InputError
from tests.app.site import only_on

COUNT = select(func.count(Allowance.key))


@pytest.fixture
def other(site):
    """The same database, as another process has it."""
    with contextlib.closing(Database(site.service.settings.url)) as database:
        yield database


def add(database, key):
    with database.write() as db:
        db.add(Allowance(key=key, full_at=now()))


def test_writers_take_turns(site, other):
    def add_next(database):
        with database.write() as db:
            db.add(Allowance(key=str(db.scalar(COUNT)), full_at=now()))

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(add_next, [site.database, other] * 20))
    with other.read() as db:
        assert db.scalar(COUNT) == 40


def test_a_new_sqlite_file_can_be_opened_by_several_at_once(tmp_path):
    together = threading.Barrier(3)

    def journal_of(number):
        with contextlib.closing(Database(f"sqlite:///{tmp_path}/{number // 3}.db")) as database:
            together.wait(60)
            with database.write() as db:
                return db.scalar(text("PRAGMA journal_mode"))

    with ThreadPoolExecutor(3) as threads:
        assert set(threads.map(journal_of, range(90))) == {"wal"}


def test_a_read_sees_one_moment(site, other):
    with site.database.read() as db:
        assert db.scalar(COUNT) == 0
        add(other, "later")
        assert db.scalar(COUNT) == 0


def test_text_is_kept_and_ordered_alike(site):
    for key in ("b", "B", "a-c", "ab", "č", "a\0", "z\ud800"):
        add(site.database, key)
    with site.database.read() as db:
        ordered = db.scalars(select(Allowance.key).order_by(Allowance.key)).all()
    assert ordered == ["B", "a-c", "ab", "a\ufffd", "b", "z\ufffd", "č"]


def test_an_event_reaches_another_process_once_it_is_committed(site, other):
    feed = events.Feed(other)
    with contextlib.suppress(KeyError), site.database.write() as db:
        events.announce(db, "undone")
        raise KeyError
    with site.database.write() as db:
        events.announce(db, "done")
        assert feed.wait(0) == set()
    assert feed.wait(60) == {"done"}


@only_on("postgres")
def test_a_feed_says_when_it_may_have_missed_something(site, postgres_cluster):
    feed = events.Feed(site.database)
    postgres_cluster.restart()
    with pytest.raises(OperationalError):
        feed.wait(60)


@only_on("postgres")
@pytest.mark.parametrize("in_a_statement", [False, True])
def test_a_stalled_writer_loses_its_turn_and_stores_nothing(site, other, monkeypatch, in_a_statement):
    def stall():
        with site.database.write() as db:
            files.put(db, b"never stored")
            db.flush()
            if in_a_statement:
                # An answer that is larger than the socket's buffers, and is not read.
                db.connection().connection.pgconn.send_query(b"SELECT repeat('x', 30000000)")
            add(other, "meanwhile")
            if in_a_statement:
                while db.connection().connection.pgconn.get_result():
                    pass

    monkeypatch.setattr(postgres, "STALL_SECONDS", 1)
    with other.read() as db:
        before = db.scalar(select(func.count(files.File.sha256)))
    with pytest.raises(OperationalError) as ended:
        stall()
    assert is_outage(ended.value)
    with site.database.read() as db:
        assert (db.scalar(select(func.count(files.File.sha256))), db.scalar(COUNT)) == (before, 1)


@only_on("sqlite")
def test_a_faulty_query_is_no_outage(site):
    with pytest.raises(OperationalError) as failed, site.database.read() as db:
        db.execute(text("SELECT * FROM nowhere"))
    assert not is_outage(failed.value)


@pytest.mark.parametrize(
    ("url", "reason"),
    [
        ("postgres://sudija:s3cret@127.0.0.1:{port}/postgres", "password authentication failed"),
        ("postgresql://sudija@127.0.0.1:{closed}/judge?password=s3cret", "/judge cannot be reached"),
        ("postgresql://sudija:a@s3cret@127.0.0.1:{port}/judge", "%40"),
        ("postgresql://sudija:s3cret", "must be like"),
        ("mysql://sudija:s3cret@127.0.0.1/judge", "must be like"),
    ],
)
def test_an_unusable_url_is_explained_without_its_password(postgres_cluster, url, reason):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match=reason) as refused:
            Database(url.format(port=postgres_cluster.port, closed=closed.getsockname()[1]))
    assert "s3cret" not in str(refused.value)


def test_a_missing_extra_is_named(postgres_cluster, monkeypatch):
    monkeypatch.setitem(sys.modules, "procrastinate", None)
    with pytest.raises(InputError, match=r"pip install .*\[postgres\]"):
        Database(postgres_cluster.url())


def test_a_database_that_cannot_keep_every_letter_is_refused(postgres_cluster):
    postgres_cluster.execute("CREATE DATABASE latin TEMPLATE template0 ENCODING LATIN1")
    with pytest.raises(InputError, match="UTF8"):
        Database(postgres_cluster.url("latin"))


def test_an_answer_is_kept_only_within_one_reading_transaction(site):
    answers = iter(range(9))
    found = []
    for transaction in (site.database.read, site.database.read, site.database.write):
        with transaction() as db:
            found.append([asked_once(db, "next", lambda: next(answers)) for _ in range(2)])
    assert found == [[0, 0], [1, 1], [2, 3]]
