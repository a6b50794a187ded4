"""Which tests are slow. All others are quick, so a new test needs no entry here."""

import functools

from judge.languages import all_languages
from judge.sandbox import Mode, Sandbox

# scripts/start requires a C compiler and Python. It only offers to install C++ and Pascal.
QUICK_LANGUAGES = {"c", "python"}
# A jury's build scripts may call any tool of the machine.
SLOW_LANGUAGES = {*all_languages(), "script"} - QUICK_LANGUAGES

# The longest tests come first.
_FOLDERS = ("tests/environments/", "tests/story/")
_SHORT_STORIES = tuple(f"tests/story/test_{name}.py" for name in ("compose", "starting"))
_FIXTURES = {"browser", "postgres_cluster"}
_PARAMETERS = {"postgres", *SLOW_LANGUAGES}
_ENDINGS = tuple(
    ending for name, each in all_languages().items() if name in SLOW_LANGUAGES for ending in each.extensions
)


@functools.cache
def _other_modes():
    """Sudija starts with either mode of isolation, so a machine may lack the one that it does not choose."""
    with Sandbox(use_cgroups=False) as sandbox:
        return set(Mode) - {sandbox.mode}


def _parameters(item):
    """Those that are text, and the parts of the test's id, which name the others."""
    if not hasattr(item, "callspec"):
        return []
    return [
        *item.callspec.id.split("-"),
        *(each for each in item.callspec.params.values() if isinstance(each, str)),
    ]


def is_slow(item):
    return bool(
        item.get_closest_marker("slow")
        or (item.nodeid.startswith(_FOLDERS) and not item.nodeid.startswith(_SHORT_STORIES))
        or _FIXTURES.intersection(item.fixturenames)
        or _other_modes().intersection(_parameters(item))
        or any(each in _PARAMETERS or each.endswith(_ENDINGS) for each in _parameters(item))
    )


def turn(item):
    """A long test that started last would leave the other processes idle."""
    return next(
        (rank for rank, folder in enumerate(_FOLDERS) if item.nodeid.startswith(folder)), len(_FOLDERS)
    )
