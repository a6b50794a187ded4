"""A database with one tiny problem, for stories that send many submissions or have little room."""

import contextlib
import tempfile
from fractions import Fraction
from pathlib import Path

from sqlalchemy import text

from app.accounts import users
from app.contests import organizing
from app.ground.permissions import Role
from app.problems import versions
from app.storage import migrations
from app.storage.database import Database
from judge.problem import Group, Problem, Test

PUPILS = ("first", "second", "third")
TESTS = 2
_PROGRAM = '#include <stdio.h>\n#include <unistd.h>\nint main() {{ int n; scanf("%d", &n); {} }}'
SOURCES = {
    "AC": _PROGRAM.format('printf("%d", n);'),
    "WA": _PROGRAM.format('puts("1");'),
    "RTE": _PROGRAM.format("return 3;"),
    "CE": _PROGRAM.format("nonsense"),
}
SLOW_AND_RIGHT = _PROGRAM.format('usleep(400000); printf("%d", n);')


@contextlib.contextmanager
def prepared(url, pupils=PUPILS):
    """The contest "cup" has the problem "echo". A password is the username."""
    with contextlib.closing(Database(url)) as database, tempfile.TemporaryDirectory() as folder:
        migrations.upgrade(database)
        paths = [Path(folder, str(number)) for number in range(1, TESTS + 1)]
        for path in paths:
            path.write_text(path.name)
        group = Group("main", Fraction(100), tuple(Test(path.name, path, path) for path in paths), "each")
        manifest = versions.store_files(database, Problem("echo", {"en": "Echo"}, (group,)))
        with database.write() as db:
            versions.add_problem(db, "echo", manifest)
            organizing.create(db, "cup", organizing.ContestSettings(title="Cup", problems=["echo"]), None)
        for username in (*pupils, "admin"):
            users.create(database, username, username, Role.CONTESTANT if username in pupils else Role.ADMIN)
        yield database


def rows(database, query, **values):
    with database.read() as db:
        return [tuple(row) for row in db.execute(text(query), values)]
