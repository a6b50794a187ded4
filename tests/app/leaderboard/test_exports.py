import csv
import io
import random
import zipfile
from datetime import UTC

import openpyxl

from app.accounts import users
from app.contests import organizing
from app.ground.locales import ENGLISH
from app.ground.permissions import Role
from app.leaderboard import exports, views
from tests.app.contests.playing import finish, hold, play, receive


def rows_of(response):
    return list(openpyxl.load_workbook(io.BytesIO(response.content)).active.values)


def test_standings_have_all_rows_of_the_selection_in_the_readers_language(site, monkeypatch):
    monkeypatch.setattr(views, "PAGE_ROWS", 1)
    jury = hold(site, problems=["echo"])
    users.change(site.database, "first", name="=Тесла", group="8/2")
    play(site, "first", "echo", 1, "WA", main="100/3")
    play(site, "second", "echo", 2, "AC")
    assert rows_of(jury.get("/api/v1/contests/final/standings.xlsx?page=2")) == [
        ("Rank", "Username", "Full name", "School", "Group", "Total", "A: Echo"),
        (1, "second", None, None, None, 100, 100),
        (2, "first", "=Тесла", None, "8/2", 33.33, 33.33),
    ]
    address = "/contests/final/standings.csv?group=8/2&board=&view=print"
    headings, row = site.browser("jury").get(address, headers={"Accept-Language": "sr"}).text.splitlines()
    assert ";Корисничко име;" in headings
    assert row == "1;first;'=Тесла;;\t8/2;33,33;33,33"


def test_icpc_standings_have_penalty_and_tries_and_can_be_the_frozen_ones(site):
    jury = hold(site, freeze=-30, scoring="icpc")
    for attempt in (("echo", 1, "WA"), ("echo", 5, "AC"), ("roboti", 9, "WA"), ("roboti", 40, "AC")):
        play(site, "first", *attempt)
    headings, live = rows_of(jury.get("/api/v1/contests/final/standings.xlsx"))
    assert headings[5:9] == ("Solved", "Penalty", "A: tries", "A: solved in minute")
    assert live[5:] == (2, 85, 2, 5, 2, 40)
    _, frozen = rows_of(jury.get("/api/v1/contests/final/standings.xlsx?board=public"))
    assert frozen[5:] == (1, 25, 2, 5, 1, None, 1)


def test_the_zip_has_every_source_as_received_and_an_index(site, monkeypatch):
    monkeypatch.setattr(exports, "_BATCH", 2)
    jury, odd = hold(site), "# ћ\r\n".encode("cp1251")
    users.create(site.database, "aux", "x", Role.CONTESTANT)
    finish(site, receive(site, "first", "echo", 1, odd), "AC")
    finish(site, receive(site, "aux", "roboti", 2), "WA")
    receive(site, "jury", "echo", 3)
    archive = zipfile.ZipFile(io.BytesIO(jury.get("/api/v1/contests/final/sources.zip").content))
    sources = {"first/echo/1-AC.py": odd, "_aux_/roboti/2-WA.py": b"pass", "jury/echo/3-pending.py": b"pass"}
    assert {name: archive.read(name) for name in archive.namelist()[:-1]} == sources
    index = csv.DictReader(io.StringIO(archive.read("_index.csv").decode("utf-8-sig")))
    assert {row["File"]: row["Score"] for row in index} == dict(zip(sources, ("100", "0", ""), strict=True))


def test_the_zip_comes_in_pieces_of_about_one_source(site):
    hold(site)
    for seed in range(4):
        receive(site, "first", "echo", 1, random.Random(seed).randbytes(70_000))
    with site.database.read() as db:
        contest = organizing.get(db, "final")
    pieces = list(exports.sources_zip(site.database, contest.id, UTC, ENGLISH))
    assert max(map(len, pieces)) < 80_000
    assert zipfile.ZipFile(io.BytesIO(b"".join(pieces))).testzip() is None
