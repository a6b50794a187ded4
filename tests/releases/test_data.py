"""The databases and the backup that a release wrote open whole."""

import contextlib
import gzip
import json
import sqlite3

import psycopg
import pytest
from sqlalchemy import func, select

from app.cli.databases import open_database
from app.cli.main import run
from app.ground.settings import Settings
from app.problems import versions
from app.problems.models import StoredProblem
from app.storage import files
from app.wiring.tables import METADATA
from tests.app.site import PASSWORD, Site
from tests.releases import visiting
from tests.releases.record import recorded

# The clock moves, and the product's own words may get better. These must only still be there.
CHANGING = {"now", "statement_html", "message", "note", "notes", "change", "hint", "activity"}

pytestmark = [
    pytest.mark.parametrize("release", recorded(), ids=lambda folder: folder.name),
    pytest.mark.parametrize("kind", ["sqlite", "postgres"]),
]


def unpacked(release, name):
    return gzip.decompress((release / f"{name}.gz").read_bytes()).decode()


@pytest.fixture
def known(release):
    return json.loads(unpacked(release, "known.json"))


@pytest.fixture
def url(request, kind, tmp_path):
    if kind == "sqlite":
        return f"sqlite:///{tmp_path}/sudija.db"
    return request.getfixturevalue("postgres_cluster").new_database()


@contextlib.contextmanager
def started(url, engine):
    settings = Settings(database_url=url)
    with open_database(settings):
        site = Site(settings, engine)
    with contextlib.closing(site.database):
        yield site


def differences(then, now, path):
    """Today's answer may have more keys."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            if key in CHANGING:
                yield from [f"{path}.{key} is empty"] * bool(value and not now.get(key))
            else:
                yield from differences(value, now.get(key, "(missing)"), f"{path}.{key}")
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for index, pair in enumerate(zip(then, now, strict=True)):
            yield from differences(*pair, f"{path}[{index}]")
    elif then != now:
        yield f"{path} was {then!r:.200} and is {now!r:.200}"


def assert_answers_alike(site, known, part):
    clients = visiting.clients_of(site, known["secrets"])
    today = {request: visiting.ask(clients, request) for request in known[part]}
    faults = list(differences(known[part], today, ""))
    assert not faults, "\n".join(faults)


def assert_it_is_whole(site, known, tmp_path):
    with site.database.read() as db:
        for name in known["rows"].keys() - {"events"}:
            assert (
                db.scalar(select(func.count()).select_from(METADATA.tables[name])) == known["rows"][name]
            ), name
        hashes = db.scalars(select(files.File.sha256)).all()
    for sha256 in hashes:
        files.save(site.database, sha256, tmp_path / "checked against its hash")
    assert_answers_alike(site, known, "answers")

    browser = site.anonymous()
    browser.cookies.update(known["secrets"]["cookies"])
    for address in ("/account", "/contests/final/leaderboard", "/problems/roboti", "/submissions/1"):
        assert browser.get(address).status_code == 200, address
    assert site.api("second", PASSWORD).json("me")["username"] == "second"


def assert_new_statements_outdate_no_judgement(site):
    jury = site.api("jury")
    with site.database.read() as db:
        before = {slug: versions.current(db, slug) for slug in db.scalars(select(StoredProblem.slug))}
    for slug, old in before.items():
        jury.call("PATCH", f"problems/{slug}", statements={"en": "In other words."})
        with site.database.read() as db:
            new = versions.current(db, slug)
        assert (new.number, new.judging_key) == (old.number + 1, old.judging_key), slug


def test_its_database_is_upgraded_and_the_waiting_work_is_done(release, kind, url, known, engine, tmp_path):
    dump = unpacked(release, f"{kind}.sql")
    if kind == "sqlite":
        with contextlib.closing(sqlite3.connect(tmp_path / "sudija.db")) as connection:
            connection.executescript(dump)
    else:
        with psycopg.connect(url) as connection:
            connection.execute(dump)
    with started(url, engine) as site:
        assert_it_is_whole(site, known, tmp_path)
        site.work()
        assert_answers_alike(site, known, "outcomes")


@pytest.mark.slow
def test_its_backup_is_restored_and_can_be_edited(release, url, known, engine, tmp_path, monkeypatch):
    monkeypatch.setenv("SUDIJA_DATABASE_URL", url)
    assert run(["restore", str(release / "backup.gz")]) == 0
    with started(url, engine) as site:
        assert_it_is_whole(site, known, tmp_path)
        assert_new_statements_outdate_no_judgement(site)
        assert site.worker().work_once()
