"""What is imported is declared, and does not merely come along with something else."""

import ast
import importlib.metadata
import re
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
OURS = {"app", "benchmarks", "checkers", "judge", "scripts", "tests"}


def canonical(requirement):
    return re.sub(r"[-_.]+", "-", re.match(r"[\w.-]+", requirement)[0]).lower()


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


@pytest.mark.parametrize(
    ("folders", "extras"),
    [("alembic app checkers judge", ["postgres"]), ("benchmarks scripts tests", ["postgres", "test"])],
)
def test_every_imported_package_is_declared(folders, extras):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    optional = (each for extra in extras for each in project["optional-dependencies"][extra])
    declared = set(map(canonical, (*project["dependencies"], *optional)))
    providers = importlib.metadata.packages_distributions()
    imports = {
        name: path
        for folder in folders.split()
        for path in (ROOT / folder).rglob("*.py")
        for name in set(imported_by(path)) - OURS - sys.stdlib_module_names
        # A script may import the file beside it.
        if not (folder == "tests" and path.with_name(f"{name}.py").exists())
    }
    assert "sqlalchemy" in imports
    assert {
        name: path
        for name, path in imports.items()
        if declared.isdisjoint(map(canonical, providers.get(name, ())))
    } == {}
