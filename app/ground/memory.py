"""Values kept in the process to save reading or making them again."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

Value = TypeVar("Value")


class Memory(Generic[Value]):
    """Starts afresh when full. That needs no lock, and unlike lru_cache, `make` may use a session."""

    def __init__(self, most: int) -> None:
        self._most, self._values = most, dict[Hashable, Value]()

    def get(self, key: Hashable) -> Value | None:
        return self._values.get(key)

    def put(self, key: Hashable, value: Value) -> Value:
        if len(self._values) >= self._most:
            self._values.clear()
        self._values[key] = value
        return value

    def recall(self, key: Hashable, make: Callable[[], Value]) -> Value:
        return self.put(key, make()) if (value := self.get(key)) is None else value
