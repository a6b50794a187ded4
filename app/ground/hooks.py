"""How a lower floor has work done by a higher one, in the caller's own transaction."""

import importlib
from collections.abc import Callable
from typing import Generic, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

WIRING = "app.wiring.hooks"


class Hook(Generic[Arguments, Result]):
    """A function that the wiring supplies. A call is never skipped: it is made, or it raises."""

    def __init__(self) -> None:
        self._function: Callable[Arguments, Result] | None = None

    def fill(self, function: Callable[Arguments, Result]) -> None:
        self._function = function

    def __call__(self, *arguments: Arguments.args, **named: Arguments.kwargs) -> Result:
        if self._function is None:
            # A program that imports just one feature has never heard of the wiring.
            importlib.import_module(WIRING)
        if self._function is None:
            raise LookupError(f"{WIRING} does not fill this hook.")
        return self._function(*arguments, **named)
