import errno
import sqlite3
from pathlib import Path

import pytest
from sqlalchemy import delete

from app.cli.main import run
from app.storage.files import Hold
from tests.app.site import only_on


@only_on("sqlite")
def test_these_tests_notice_a_statement_that_the_oldest_sqlite_lacks(site):
    with pytest.raises(AssertionError, match="has no RETURNING"), site.database.write() as db:
        db.execute(delete(Hold).returning(Hold.sha256))


def test_an_older_sqlite_is_refused_before_anything_is_made(monkeypatch, tmp_path, capsys):
    monkeypatch.setenv("SUDIJA_DATA_DIR", str(tmp_path))
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 33, 9))
    assert (run(["migrate"]), list(tmp_path.iterdir())) == (2, [])
    assert "needs SQLite 3.34" in capsys.readouterr().err


def test_a_data_folder_that_may_not_be_made_is_named(monkeypatch, tmp_path, capsys):
    def refuse(*_, **__):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setenv("SUDIJA_DATA_DIR", str(tmp_path / "sudija"))
    monkeypatch.setattr(Path, "mkdir", refuse)
    assert run(["restore", "monday.backup"]) == 2
    assert f"may not write in {tmp_path / 'sudija'}" in capsys.readouterr().err
