"""Gives Python 3.9, which is what many judges' PyPy is, the few newer things that these programs use."""

import builtins
import itertools
import re
import sys
import typing
from collections.abc import Iterable
from typing import Any

_compile, _zip = re.compile, zip


def _pairwise(items: Iterable[Any]) -> Iterable[Any]:
    first, second = itertools.tee(items)
    next(second, None)
    return _zip(first, second)


def _compile_without_possessives(pattern: Any, flags: int = 0) -> Any:
    try:
        return _compile(pattern, flags)
    except re.error:
        if isinstance(pattern, bytes):
            return _compile(re.sub(rb"(?<=[^\\][*+])\+", b"", pattern), flags)
        raise


def _zip_with_strict(*columns: Iterable[Any], strict: bool = False) -> Iterable[Any]:
    if strict:
        lists = [list(column) for column in columns]
        if len(set(map(len, lists))) > 1:
            raise ValueError("zip() arguments differ in length")
        return _zip(*lists)
    return _zip(*columns)


def catch_up() -> None:
    if sys.hexversion < 0x030B0000:
        vars(typing)["Self"] = Any
        vars(re)["compile"] = _compile_without_possessives
    if sys.hexversion < 0x030A0000:
        vars(itertools)["pairwise"] = _pairwise
        vars(builtins)["zip"] = _zip_with_strict
