"""Output checkers. A checker is a module of this package with a `check` function."""

import importlib

from checkers.contract import Checker


def find(name: str) -> Checker | None:
    module_name = f"{__name__}.{name}"
    if not name.isidentifier():
        return None
    try:
        module = importlib.import_module(module_name)
    except ModuleNotFoundError as error:
        if error.name != module_name:
            raise
        return None
    return getattr(module, "check", None)
