"""A shape as JSON. Only the service imports this, because pydantic is slow to load."""

from typing import Any

from pydantic import TypeAdapter

from judge.explaining.shapes.model import Shape

_ADAPTER = TypeAdapter(Shape)


def to_json(shape: Shape) -> dict[str, Any]:
    return dict(_ADAPTER.dump_python(shape, mode="json"))


def from_json(stored: dict[str, Any]) -> Shape:
    return _ADAPTER.validate_python(stored)
