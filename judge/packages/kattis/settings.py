"""A YAML file that anyone may have written. Every fault is reported with its file and its key."""

import difflib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

import yaml

from checkers.messages import Message, say
from checkers.reading import parse_real, quoted
from judge.errors import InputError
from judge.packages.kattis.package import Package, unsupported

# Scalars stay as they were written: YAML's own guesses make Norwegian, `no`, a truth value, and 1e-6 a text.
Value = str | list["Value"] | dict[str, "Value"] | None

_LARGEST_FILE = 256 << 10
_MOST_VALUES = 20_000
_DEEPEST = 20
_LONGEST_TEXT = 2000
_LARGEST_NUMBER = 10**12


@dataclass(frozen=True)
class Settings:
    """A map in a file. A key without a value counts as absent."""

    file: str
    values: Mapping[str, Value]
    prefix: str = ""

    @classmethod
    def read(cls, package: Package, name: str, most_bytes: int = _LARGEST_FILE) -> Self:
        """Empty if there is no such file."""
        if name not in package.files:
            return cls(name, {})
        text = package.text(package.files[name], most_bytes)
        try:
            root = yaml.compose(text, yaml.SafeLoader)
        except RecursionError as error:
            raise _too_complex(name) from error
        except (yaml.YAMLError, ValueError, OverflowError) as error:
            line = getattr(getattr(error, "problem_mark", None), "line", 0) + 1
            reason = say(
                "this is not valid YAML ({error})", error=str(getattr(error, "problem", error))[:200]
            )
            raise InputError(
                say("{name}, line {line}: {reason}", name=name, line=line, reason=reason)
            ) from error
        values = root and _Expansion(name, _MOST_VALUES * max(1, most_bytes // _LARGEST_FILE)).of(root, 0)
        if not isinstance(values, dict | None):
            raise InputError(say("{name} must hold keys with values, such as “name: Sum”.", name=name))
        return cls(name, values or {})

    def __contains__(self, key: str) -> bool:
        return self.values.get(key) is not None

    def allow(self, known: Collection[str]) -> None:
        for key in self.values:
            if key not in known:
                unknown = say("{name} has the unknown key “{key}”.", name=self.file, key=self._shown(key))
                near = difflib.get_close_matches(key[:100], known, 1)
                raise InputError(unknown, *(say("Did you mean “{key}”?", key=each) for each in near))

    def wrong(self, key: str, wanted: Message) -> InputError:
        return InputError(
            say("{name}: “{key}” must be {wanted}.", name=self.file, key=self._shown(key), wanted=wanted)
        )

    def unsupported(self, key: str, value: str = "") -> InputError:
        return unsupported(self.file, f"“{self._shown(key)}{value and ': '}{quoted(value.encode())}”")

    def section(self, key: str) -> "Settings":
        values = self.values.get(key)
        if not isinstance(values, dict | None):
            raise self.wrong(key, say("a map of keys to values"))
        return Settings(self.file, values or {}, f"{self.prefix}{key}.")

    def is_section(self, key: str) -> bool:
        return isinstance(self.values.get(key), dict)

    def text(self, key: str, default: str = "") -> str:
        value = self.values.get(key)
        if not isinstance(value, str | None) or len(value or "") > _LONGEST_TEXT:
            raise self.wrong(key, say("a short text"))
        return default if value is None else value

    def words(self, key: str) -> tuple[str, ...]:
        """From a list, or from a text with spaces."""
        value = self.values.get(key) or []
        items = value.split() if isinstance(value, str) else value
        words = tuple(item for item in items if isinstance(item, str) and item.isprintable())
        if isinstance(value, dict) or len(words) < len(items) or len(" ".join(words)) > _LONGEST_TEXT:
            raise self.wrong(key, say("a short list of words"))
        return words

    def choice(self, key: str, choices: Collection[str], default: str) -> str:
        if (value := self.text(key, default)) not in choices:
            raise self.wrong(key, one_of(choices))
        return value

    def choices(self, key: str, choices: Collection[str]) -> tuple[str, ...]:
        if not set(words := self.words(key)) <= set(choices):
            raise self.wrong(key, one_of(choices))
        return words

    def number(
        self, key: str, default: float, least: float = -_LARGEST_NUMBER, most: float = _LARGEST_NUMBER
    ) -> Fraction:
        value = self.values.get(key)
        if value is None:
            return Fraction(str(default))
        if (
            not isinstance(value, str)
            or (number := exact(value)) is None
            or not least <= float(number) <= most
        ):
            raise self.wrong(
                key, say("a number from {least} to {most}", least=f"{least:g}", most=f"{most:g}")
            )
        return number

    def _shown(self, key: str) -> str:
        return self.prefix[:200] + quoted(key.encode())


def one_of(choices: Collection[str]) -> Message:
    return say("one of: {choices}", choices=", ".join(choices))


def exact(text: str) -> Fraction | None:
    number = parse_real(text.strip().encode())
    return None if number is None else Fraction(repr(number))


def _too_complex(name: str) -> InputError:
    return InputError(say("{name} is nested too deeply, or its aliases repeat too much.", name=name))


class _Expansion:
    """Counts every use of an alias, so that a few lines cannot unfold into gigabytes."""

    def __init__(self, name: str, room: int) -> None:
        self._name, self._room = name, room

    def of(self, node: yaml.Node, depth: int) -> Value:
        self._room -= 1 + len(node.value) // 100
        if self._room < 0 or depth > _DEEPEST:
            raise _too_complex(self._name)
        if isinstance(node, yaml.ScalarNode):
            # An escape can spell half of a surrogate pair, which nothing can store.
            return None if node.tag.endswith(":null") else node.value.encode(errors="replace").decode()
        if isinstance(node, yaml.SequenceNode):
            return [self.of(item, depth + 1) for item in node.value]
        merged: dict[str, Value] = {}
        own: dict[str, Value] = {}
        for key_node, value_node in node.value:
            key, value = str(self.of(key_node, depth + 1) or ""), self.of(value_node, depth + 1)
            if key == "<<" and isinstance(value, dict):
                merged |= value
            elif own.setdefault(key, value) != value:
                raise InputError(
                    say("{name} gives “{key}” two values.", name=self._name, key=quoted(key.encode()))
                )
        return merged | own
