"""Run by record.py with a release's code. It fills a database, and stops with work of every kind waiting.

It writes that state as a dump of each database and as a backup, and notes what the release answers about it.
"""

import contextlib
import dataclasses
import gzip
import json
import re
import sqlite3
import subprocess
import sys
import tempfile
from pathlib import Path

import argon2
import visiting
from sqlalchemy import func, select

from app.accounts import passwords, users
from app.operations.models import Kind, Operation, Stage
from app.problems import versions
from app.queue import resuming
from app.settings import Settings
from app.storage import backups, migrations
from app.storage.database import Database
from app.storage.schema import METADATA
from judge.engine import Engine
from judge.packages import bundled
from tests import postgres
from tests.app.contests.playing import hold, in_minutes, play
from tests.app.site import ACCOUNTS, PASSWORD, Site
from tests.archives import zipped
from tests.judge.packages import polygon_packages as polygon
from tests.judge.packages.kattis import sums

TREE = sums.SUBTASKS | {
    "problem.yaml": "name: Sums\ntype: scoring",
    "data/testdata.yaml": "on_reject: continue\ngrader_flags: ignore_sample",
    "data/secret/testdata.yaml": "grader_flags: max always_accept",
    "data/secret/g1/testdata.yaml": "grader_flags: min\naccept_score: 30",
    "data/secret/g2/testdata.yaml": "grader_flags: min\naccept_score: 70",
    "submissions/accepted/adder.py": sums.ADDER,
}
TALKING = sums.SUMS | {
    "problem.yaml": "name: Talk\nvalidation: custom interactive",
    "output_validators/talk.py": sums.validator(
        "print(given.strip(), flush=True)\nsys.exit(42 if input() == answer.strip() else 43)"
    ),
}
PACKAGES = {
    "tree": TREE,
    "talk": TALKING,
    "double": polygon.package(
        **polygon.SUBTASKS, checker=("check.py", polygon.CHECKER), main=("main.py", polygon.RIGHT)
    ),
    "dialog": polygon.package(interactor=("interactor.py", polygon.INTERACTOR)),
}
SOLUTIONS = {
    "tree": sums.wrong_on(4),
    "talk": sums.ADDER,
    "double": polygon.printing({3: 0}),
    "dialog": polygon.RIGHT,
}


def add_roboti(site):
    """With few tests and solutions. Returns a program that knows only those tests."""
    whole = bundled.load(site.engine, "roboti")
    groups = tuple(dataclasses.replace(group, tests=group.tests[:1]) for group in whole.groups)
    problem = dataclasses.replace(whole, groups=groups, solutions=whole.solutions[:1])
    manifest = versions.store_files(site.database, problem)
    with site.database.write() as db:
        versions.add_problem(db, "roboti", manifest)
    known = {test.input.read_text(): test.answer.read_text() for group in groups for test in group.tests}
    return f"print({known!r}.get(open(0).read(), 'X'))"


def send_package(jury, name, files):
    return jury.upload("imports", {"file": (f"{name}.zip", zipped(files))})["id"]


def live(site):
    """Returns the secrets, what to ask at once, and what to ask and do after the waiting work."""
    for username, role in ACCOUNTS.items():
        users.create(site.database, username, PASSWORD, role)
    clients = {username: site.api(username) for username in ACCOUNTS}
    first, second, jury, admin = clients.values()
    solutions = SOLUTIONS | {"roboti": add_roboti(site)}
    for slug, files in PACKAGES.items():
        number = send_package(jury, slug, files)
        site.work()
        jury.call("POST", f"imports/{number}/apply", slug=slug)
    jury.upload("problems/tree/files", {"file": ("слика.txt", b"\0\xff\r\n")})
    admin.call("PUT", "registration", open=False)

    # A contest that has ended, in the middle of its ceremony.
    jury.call("POST", "contests", title="Cup")
    hold(site, freeze=-30, slug="final", title="Финале “2”", scoring="icpc", problems=["talk", "dialog"])
    for username, minute, verdict in (
        ("first", 5, "WA"),
        ("first", 9, "AC"),
        ("second", 40, "AC"),
        ("first", 50, "WA"),
    ):
        play(site, username, "dialog" if minute == 50 else "talk", minute, verdict)
    jury.call("PATCH", "contests/final", ends_at=in_minutes(0))
    jury.call("POST", "contests/final/leaderboard/reveal")

    # One that never ends.
    jury.call("POST", "contests", title="Open", problems=list(solutions), explanations=True)
    jury.call("POST", "contests/open/participants", usernames=["second"])
    first.call("POST", "contests/open/clarifications", text="Да ли је N ≥ 1?\n'\"\\", problem="roboti")
    second.call("POST", "contests/open/clarifications", text="Not answered yet.")
    jury.call("POST", "contests/open/clarifications/1/answer", text="Да.", public=True)
    jury.call("POST", "contests/open/announcements", text="Срећно 😀")
    for slug, source in solutions.items():
        site.judged(first, source, problem=slug, contest="open")
    wrong = site.judged(second, b"print('X') # \xe8\r\n", problem="roboti", contest="open")["id"]
    site.rejudged(submission=wrong)
    undecided = jury.call("POST", "rejudges", problem="tree")["id"]
    ready_import = send_package(jury, "ready", TREE)
    ready_tests = site.checked_upload({"1.in": "1\n5 6\n"})["id"]

    # From here on no worker works.
    waiting = [
        second.submit(text, problem=slug, contest="open").json()["id"] for slug, text in solutions.items()
    ]
    rejudge = jury.call("POST", "rejudges", submission=wrong)["id"]
    checker = {"file": ("other.py", polygon.PLAIN_CHECKER)}
    started = {
        "second GET runs": second.upload("runs", {"file": ("a.py", sums.ADDER)}, problem="tree"),
        "second GET explanations": second.call("POST", f"submissions/{wrong}/explanation"),
        "jury GET audits": jury.call("POST", "problems/roboti/audits"),
        "jury GET programs": jury.upload("problems/dialog/programs", checker, part="checker"),
        "jury GET uploads": jury.upload(
            "problems/roboti/uploads", {"file": ("a.zip", zipped({"1.in": "1\n3 4\n"}))}
        ),
        "jury GET imports": {"id": send_package(jury, "later", PACKAGES["double"])},
    }
    jury.call("POST", "problems/double/verification")
    with site.database.read() as db:
        assert set(db.scalars(select(Operation.kind).filter_by(status=Stage.PENDING))) == set(Kind)

    operations = [f"{request}/{answer['id']}" for request, answer in started.items()]
    operations += ["jury GET problems/double/verification", f"jury GET rejudges/{rejudge}"]
    boards = [
        f"{name} GET contests/{slug}/leaderboard" for name in ("first", "jury") for slug in ("final", "open")
    ]
    addresses = ["users", "tokens", "registration", "contests", "rejudges", "contests/open/clarifications"]
    addresses += ["contests/open/participants", f"imports/{ready_import}", f"uploads/{ready_tests}"]
    addresses += [f"problems/{slug}{part}" for slug in solutions for part in ("", "/settings", "/tests")]
    addresses += [f"submissions/{n}{part}" for n in range(1, waiting[-1] + 1) for part in ("", "/source")]
    addresses += [f"rejudges/{undecided}", "problems/tree/verification", "audit-log"]
    applied = [
        f"rejudges/{undecided}",
        f"rejudges/{rejudge}",
        f"imports/{ready_import}",
        f"uploads/{ready_tests}",
    ]
    applied += [f"{kind}/{started[f'jury GET {kind}']['id']}" for kind in ("audits", "uploads")]
    later = [*operations, *(f"second GET submissions/{number}" for number in waiting)]
    later += [*(f"jury POST {address}/apply" for address in applied), *boards]
    secrets = {
        "tokens": {name: client.headers["Authorization"].split()[1] for name, client in clients.items()},
        "cookies": dict(site.browser("first").cookies),
    }
    return secrets, [*(f"admin GET {address}" for address in addresses), *operations, *boards], later


def postgres_dump(backup):
    with postgres.running_cluster() as cluster:
        url = cluster.new_database()
        with contextlib.closing(Database(url)) as database:
            backups.restore(database, backup, resuming.after_restore)
        dump = subprocess.check_output(
            [postgres.program("pg_dump"), "--inserts", "--no-owner", url], text=True
        )
    # These lines are for psql.
    return re.sub(r"(?m)^\\(un)?restrict .*", "", dump)


def record(site, target):
    def write(name, text):
        (target / f"{name}.gz").write_bytes(gzip.compress(text.encode(), mtime=0))

    migrations.upgrade(site.database)
    secrets, at_once, later = live(site)
    backups.write(site.database, target / "backup.gz")
    write("postgres.sql", postgres_dump(target / "backup.gz"))
    with contextlib.closing(sqlite3.connect(site.database.path)) as connection:
        write("sqlite.sql", "\n".join(connection.iterdump()))
    with site.database.read() as db:
        rows = {
            name: db.scalar(select(func.count()).select_from(table))
            for name, table in METADATA.tables.items()
        }
    clients = visiting.clients_of(site, secrets)
    answers = {request: visiting.ask(clients, request) for request in at_once}
    site.work()
    outcomes = {request: visiting.outcomes(visiting.ask(clients, request)) for request in later}
    known = {"secrets": secrets, "rows": rows, "answers": answers, "outcomes": outcomes}
    write("known.json", json.dumps(known, ensure_ascii=False, indent=1))


if __name__ == "__main__":
    # A hash carries its own cost, so signing in to these accounts is quick.
    passwords._HASHER = argon2.PasswordHasher(1, 8, 1)
    with tempfile.TemporaryDirectory() as folder, Engine(Path(folder, "cache")) as engine:
        settings = Settings(database_url=f"sqlite:///{folder}/sudija.db", session_days=36500)
        record(Site(settings, engine), Path(sys.argv[1]))
