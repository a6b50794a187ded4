"""Narrow transactions on PostgreSQL, which really run at the same time."""

import contextlib
import io
import json
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import event, func, insert, select, text
from sqlalchemy.exc import IntegrityError, OperationalError

from app.accounts import users
from app.ground.refusals import TooOftenError
from app.leaderboard import standings
from app.problems import versions
from app.problems.models import Version
from app.queue import jobs
from app.queue.models import Job
from app.rates import Allowance, Rate
from app.storage import events, files, postgres, statements
from app.storage.columns import now
from app.storage.database import Database, is_outage
from app.submissions import hooks, judging_job
from app.submissions.models import Judgement, Submission
from tests.app.site import echo_solution, only_on
from tests.story.server import PATIENCE_SECONDS, wait_until

pytestmark = only_on("postgres")

WAITING = text(
    "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"
)


def asked(site, query):
    with site.database.read() as db:
        return db.scalars(query).all()


def started(action):
    thread = ThreadPoolExecutor(1)
    try:
        return thread.submit(action)
    finally:
        thread.shutdown(wait=False)


@contextlib.contextmanager
def held_before_commit(action, marked):
    """Runs `action`, and keeps its transaction open through the block, with all that it writes sent.

    That is the transaction whose session is given to `marked`, a pair of an object and its function's name.
    """
    arrived, go_on, original = threading.Event(), threading.Event(), getattr(*marked)

    def pause(db):
        db.flush()
        db.execute(text("SELECT 1"))
        arrived.set()
        assert go_on.wait(PATIENCE_SECONDS)

    def marking(*arguments, **named):
        patch.undo()
        event.listen(next(each for each in arguments if hasattr(each, "flush")), "before_commit", pause)
        return original(*arguments, **named)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(*marked, marking)
        first = started(action)
        try:
            wait_until(lambda: arrived.is_set() or first.done())
            assert arrived.is_set(), first.result()
            yield first
        finally:
            go_on.set()


def overlapped(site, first, second, marked):
    """The second starts while the first is uncommitted, and gets as far as it can. Gives both futures."""
    with held_before_commit(first, marked) as earlier:
        later = started(second)
        wait_until(lambda: later.done() or asked(site, WAITING) != [0])
    for each in (earlier, later):
        each.exception(PATIENCE_SECONDS)
    return earlier, later


def results(futures):
    return [each.result() for each in futures]


def claim(site, worker_id="a worker"):
    return jobs.claim_next(site.database, worker_id, ["python"])


def cell(site):
    (row,) = site.api("admin").json("contests/cup/leaderboard")["rows"]
    return row["score"], *asked(
        site, text("SELECT ARRAY[tries, pending] FROM standings WHERE board = 'live'")
    )


STANDING = (hooks, "refresh_standing")


def test_two_verdicts_of_one_contestant_both_reach_the_standing(site):
    for passing in (3, 0):
        site.api("first").submit(echo_solution(passing))
    right, wrong = claim(site), claim(site)
    both = (lambda each=each: judging_job.perform(each, site.engine) for each in (right, wrong))
    results(overlapped(site, *both, STANDING))
    assert cell(site) == (100, [2, 0])


def test_a_submission_does_not_undo_a_verdict_that_is_being_stored(site):
    client = site.api("first")
    client.submit(echo_solution())
    results(overlapped(site, site.worker().work_once, lambda: client.submit("print(0)"), STANDING))
    assert cell(site) == (100, [1, 1])


def test_a_request_that_is_repeated_at_once_makes_one_submission(site):
    client = site.api("first")
    client.headers["Idempotency-Key"] = "twice"
    answers = results(overlapped(site, *[lambda: client.submit("print(0)")] * 2, STANDING))
    assert [each.json()["id"] for each in answers] == asked(site, select(Submission.id)) * 2


def test_a_contestants_jobs_get_different_turns(site):
    client = site.api("first")
    results(overlapped(site, lambda: client.submit("print(0)"), lambda: client.submit("print(1)"), STANDING))
    assert asked(site, select(Job.turn).order_by(Job.id)) == [0, 1]


@pytest.mark.parametrize("spent_before", [0, 1])
def test_the_last_of_an_allowance_is_taken_once(site, spent_before):
    def take():
        with site.database.write(narrow=True) as db:
            Rate("key", spent_before + 1, 0.01).take(db)

    for _ in range(spent_before):
        take()
    earlier, later = overlapped(site, take, take, (Rate, "take"))
    assert (earlier.exception(), type(later.exception())) == (None, TooOftenError)


def test_two_workers_claim_different_jobs_and_neither_waits(site):
    for username in ("first", "second"):
        site.api(username).submit("print(0)")
    with held_before_commit(lambda: claim(site), (jobs, "delivery_in")) as first:
        second, third = claim(site, "second"), claim(site, "third")
    assert (first.result().subject_id, second.subject_id, third) == (1, 2, None)
    assert asked(site, text("SELECT status::text FROM procrastinate_jobs")) == ["doing", "doing"]


def test_a_job_whose_result_is_being_stored_is_not_taken_over(site):
    site.api("first").submit(echo_solution())
    of_the_dead, other = claim(site), site.worker()
    results(overlapped(site, lambda: judging_job.perform(of_the_dead, site.engine), other.recover, STANDING))
    assert (other.work_once(), cell(site)) == (False, (100, [1, 0]))


def test_a_result_for_a_job_that_is_being_taken_over_is_dropped(site):
    site.api("first").submit(echo_solution())
    of_the_dead = claim(site)
    late = lambda: judging_job.perform(of_the_dead, site.engine)  # noqa: E731
    _, later = overlapped(site, site.worker().recover, late, (jobs, "offer"))
    assert (type(later.exception()), cell(site)) == (jobs.ClaimLostError, (0, [0, 1]))


@pytest.mark.parametrize("staff_first", [False, True])
def test_a_change_of_the_rules_and_a_verdict_give_one_board_in_either_order(site, staff_first):
    site.api("first").submit(echo_solution())
    jury, held = site.api("jury"), claim(site)
    both = [
        lambda: judging_job.perform(held, site.engine),
        lambda: jury.call("PATCH", "contests/cup", scoring="icpc"),
    ]
    marked = (standings, "attempts") if staff_first else STANDING
    results(overlapped(site, *(reversed(both) if staff_first else both), marked))
    assert cell(site) == (1, [1, 0])


def test_a_submission_that_waits_for_staff_gets_the_version_that_they_made(site):
    jury, client = site.api("jury"), site.api("first")
    client.submit("print(0)")
    change = lambda: jury.call("PATCH", "problems/echo", time_limit=3)  # noqa: E731
    results(overlapped(site, change, lambda: client.submit("print(1)"), (versions, "add_version")))
    judged_on = select(Version.number).join_from(Judgement, Version).order_by(Judgement.id)
    assert asked(site, judged_on) == [1, 2]


def test_no_narrow_transaction_changes_a_table_that_has_editions(site):
    before, client = asked(site, text("SELECT mark FROM editions ORDER BY name")), site.api("first")
    assert site.anonymous().call("POST", "tokens", 401, username="first", password="wrong")
    client.upload("runs", {"file": ("a.py", "print(0)")}, problem="echo")
    site.judged(client, echo_solution())
    assert site.browser("first").send_form("/logout").status_code == 303
    assert asked(site, text("SELECT mark FROM editions ORDER BY name")) == before


def test_a_sign_in_does_not_outlive_a_new_password(site):
    def reset():
        users.change(site.database, "first", password="a new password")

    signed_in, _ = results(overlapped(site, lambda: site.api("first"), reset, (users, "lock")))
    assert signed_in.get("/api/v1/tokens").status_code == 401


@pytest.mark.parametrize("releasing_first", [False, True])
def test_a_file_that_one_releases_while_another_stores_it_stays(site, releasing_first):
    def release():
        with site.database.write(narrow=True) as db:
            files.release(db, "one")

    def store():
        files.put_stream(site.database, io.BytesIO(b"shared"), "another")

    sha256 = files.put_stream(site.database, io.BytesIO(b"shared"), "one")
    order = (release, store, (files, "release")) if releasing_first else (store, release, (files, "hold"))
    results(overlapped(site, *order))
    with site.database.read() as db:
        assert files.read(db, sha256) == b"shared"


def test_an_event_is_heard_though_a_later_one_was_committed_before_it(site):
    feed, early, late = events.Feed(site.database), site.api("first"), site.api("second")
    with held_before_commit(lambda: early.submit("print(1)"), STANDING) as first:
        assert late.submit("print(2)").json() == {"id": 2}
        wait_until(lambda: jobs.TOPIC in feed.wait(1))
        assert claim(site).subject_id == 2
        while feed.wait(0.1):
            pass
    assert first.result().json() == {"id": 1}
    wait_until(lambda: jobs.TOPIC in feed.wait(1))
    assert claim(site).subject_id == 1


def test_a_reader_who_resumes_the_contest_feed_gets_a_submission_that_was_committed_late(site):
    def lines(**parameters):
        answer = jury.get("/api/contests/cup/event-feed", params={"stream": "false", **parameters})
        return [json.loads(line) for line in answer.text.splitlines()]

    def submissions(found):
        sent = [each["data"] for each in found if each["type"] == "submissions"]
        return {one["id"] for data in sent for one in (data if isinstance(data, list) else [data])}

    jury, early, late = site.api("jury"), site.api("first"), site.api("second")
    with held_before_commit(lambda: early.submit("print(1)"), STANDING) as first:
        late.submit("print(2)")
        before = lines()
    first.result()
    assert submissions(before) == {"2"}
    assert "1" in submissions(lines(since_token=before[-1]["token"]))


def test_a_stalled_submission_holds_up_no_other_contestant_even_while_staff_wait(site, monkeypatch):
    monkeypatch.setattr(postgres, "STALL_SECONDS", PATIENCE_SECONDS)
    stalled, other, jury = site.api("first"), site.api("second"), site.api("jury")
    with held_before_commit(lambda: stalled.submit("print(1)"), STANDING) as first:
        staff = started(lambda: jury.call("PATCH", "contests/cup", title="Another"))
        wait_until(lambda: asked(site, WAITING) != [0])
        worker = site.worker()
        with worker._presence.beating():
            assert site.judged(other, echo_solution())["verdict"] == "AC"
        assert site.api("second").json("tokens")
        assert not staff.done()
    assert first.result().status_code == 202
    staff.result()


@pytest.mark.parametrize("in_a_statement", [False, True])
@pytest.mark.parametrize("narrow", [False, True])
def test_a_stalled_narrow_writer_loses_its_locks_and_stores_nothing(
    site, monkeypatch, in_a_statement, narrow
):
    def stall():
        with site.database.write(narrow=True) as db:
            Rate("key", 1, 0.01).take(db)
            db.execute(text("SELECT 1"))
            driver = db.connection().connection.pgconn
            if in_a_statement:
                # An answer that is larger than the socket's buffers, and is not read.
                driver.send_query(b"SELECT repeat('x', 30000000)")
            with site.database.write(narrow=narrow) as other:
                Rate("key", 1, 0.01).take(other)
            while in_a_statement and driver.get_result():
                pass

    monkeypatch.setattr(postgres, "STALL_SECONDS", 1)
    with pytest.raises(OperationalError) as ended:
        stall()
    assert is_outage(ended.value)
    assert asked(site, select(Allowance.key)) == ["key"]


def test_an_error_of_a_statement_that_travels_with_the_commit_undoes_all(site):
    def add(*keys):
        with database.write(narrow=True) as db:
            for key in keys:
                statements.send(db, insert(Allowance), {"key": key, "full_at": now()})

    with contextlib.closing(Database(site.service.settings.url, connections=1)) as database:
        with pytest.raises(IntegrityError):
            add("undone", "twice", "twice")
        with contextlib.suppress(KeyError), database.write(narrow=True) as db:
            statements.send(db, insert(Allowance), {"key": "never sent", "full_at": now()})
            raise KeyError
        add("kept")
    assert asked(site, select(Allowance.key)) == ["kept"]


def test_a_connection_from_before_a_restart_is_replaced_unnoticed(site, postgres_cluster):
    client = site.api("first")
    postgres_cluster.restart()
    assert client.submit("print(0)").status_code == 202
    assert asked(site, select(func.count(Job.id))) == [1]
