"""import-linter holds the order of the floors. These hold what it cannot see."""

import ast
import importlib
import pkgutil
import subprocess
import sys
from pathlib import Path

import pytest

import app
from app.ground.hooks import WIRING, Hook
from app.moved import MOVED
from tests.app.site import echo_solution, only_on

SUBMIT = """
from app.accounts import users
from app.accounts.permissions import Viewer
from app.service import Service
from app.settings import Settings
from app.submissions.submitting import submit

with database.read() as db:
    user = users.get(db, "first")
service = Service(Settings(), database, frozenset({"python"}))
submit(service, Viewer(user.id, user.username, user.role, 0), "echo", "a.py", sys.argv[2].encode())
"""
WORK = """
from pathlib import Path
from app.queue.worker import Worker
from judge.engine import Engine

with Engine(Path(sys.argv[2])) as engine:
    assert Worker(database, engine).work_once()
"""


def run_alone(program, *arguments):
    command = [sys.executable, "-c", program, *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def imported_by(node):
    if isinstance(node, ast.ImportFrom):
        return ["app" if node.level else node.module]
    return [each.name for each in node.names] if isinstance(node, ast.Import) else []


def test_the_service_imports_its_own_modules_only_at_the_top():
    hidden = []
    for path in Path(app.__file__).parent.rglob("*.py"):
        tree = ast.parse(path.read_bytes())
        for node in set(ast.walk(tree)) - set(tree.body):
            hidden += [(path, name) for name in imported_by(node) if name.partition(".")[0] == "app"]
    assert not hidden


def test_the_wiring_fills_every_hook():
    importlib.import_module(WIRING)
    names = [each.name for each in pkgutil.walk_packages(app.__path__, "app.") if "._" not in each.name]
    hooks = {
        f"{name}.{key}": value
        for name in names
        for key, value in vars(importlib.import_module(name)).items()
        if isinstance(value, Hook)
    }
    assert "app.submissions.hooks.refresh_standing" in hooks
    assert [name for name, hook in hooks.items() if hook._function is None] == []


def test_a_hook_that_nobody_fills_raises():
    with pytest.raises(LookupError, match=WIRING):
        Hook()()


@pytest.mark.slow
@only_on("sqlite")
def test_programs_that_never_heard_of_the_wiring_still_change_the_standings(site, cache_folder):
    start = "import sys\nfrom app.storage.database import Database\ndatabase = Database(sys.argv[1])\n"
    run_alone(start + SUBMIT, site.service.settings.url, echo_solution())
    assert site.scores() == {"first": 0}
    run_alone(start + WORK, site.service.settings.url, cache_folder)
    assert site.scores() == {"first": 100}


def test_the_commands_that_need_no_server_load_neither_the_service_nor_rich():
    loaded = run_alone("import sys, app.cli.main, app.cli.judging; print(*sys.modules)").split()
    assert "app.cli.reports" in loaded
    assert not {"app.storage", "app.wiring", "fastapi", "rich", "sqlalchemy"} & set(loaded)


def test_an_old_name_gives_the_very_thing_that_has_moved():
    for old, new in MOVED.items():
        name = old.partition(":")[2]
        assert pkgutil.resolve_name(old if name else f"{old}:") is pkgutil.resolve_name(f"{new}:{name}")
    with pytest.raises(AttributeError, match="never_there"):
        pkgutil.resolve_name("app.contests.seats:never_there")
