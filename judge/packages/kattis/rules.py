"""BAPCtools' generators.yaml, as a list of tests with the names and the seeds that BAPCtools gives them."""

import dataclasses
import hashlib
import itertools
import json
import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass

from checkers.messages import say
from judge.packages.kattis.package import Package
from judge.packages.kattis.settings import Settings, Value

FILE = "generators/generators.yaml"
_SHOWN = ("interaction", "in.statement", "ans.statement", "in.download", "ans.download")
ENDINGS = ("in", "ans", "out", "yaml", *_SHOWN)
# `input` is the older name of `generate`.
_TEST_KEYS = ("generate", "input", "copy", "count", "match", *ENDINGS)
_GROUP_FILES = ("test_group.yaml", "testdata.yaml")
_LARGEST_FILE = 4 << 20
_MOST_COUNTED = 100
_MOST_TESTS = 20_000
_MOST_RETRIES = 100
_SEEDS = 2**31
_NUMBER = r"-?\d{1,18}"


@dataclass(frozen=True)
class Rule:
    """How to make the test at `path` under data/. `solution` is None where no folder above names one."""

    path: str
    settings: Settings
    solution: str | None = None
    salt: str = ""
    retries: int = 1
    count: int = 1

    @property
    def command(self) -> str:
        command = self.settings.text("generate") or self.settings.text("input")
        return command.replace("{count}", str(self.count)) if "count" in self.settings else command

    def seeds(self) -> Iterator[int]:
        """One for each try."""
        text = self.salt + (f":{self.count - 1}" if self.count != 1 else "") + self.command.strip()
        first = int(hashlib.sha512(text.encode()).hexdigest(), 16)
        return ((first + retry) % _SEEDS for retry in range(self.retries))

    def child(self, name: str, settings: Settings) -> "Rule":
        return Rule(
            posixpath.join(self.path, name),
            settings,
            settings.text("solution") if "solution" in settings.values else self.solution,
            settings.text("random_salt", self.salt),
            int(settings.number("retries", self.retries, 1, _MOST_RETRIES)),
        )


class Rules:
    """`tests` has each rule under every path that includes it. `group_files` are texts, by their path."""

    def __init__(self, package: Package) -> None:
        self.root = Settings.read(package, FILE, _LARGEST_FILE)
        self.tests: dict[str, Rule] = {}
        self.group_files: dict[str, str] = {}
        self._by_key: dict[str, list[list[Rule]]] = {}
        self._numbers = _numbers(_numbered_tests(self.root))
        self._folder(Rule("", self.root).child("", self.root))

    def _folder(self, folder: Rule) -> list[Rule]:
        settings = folder.settings
        for file in _GROUP_FILES:
            if file in settings:
                self.group_files[posixpath.join(folder.path, file)] = as_yaml(settings.values[file])
        included = []
        for key in settings.words("include"):
            if len(self._by_key.get(key, [])) != 1:
                raise settings.wrong("include", say("the names of earlier tests or groups, each used once"))
            included += self._by_key[key][0]

        children, numbered = _children(settings), isinstance(settings.values.get("data"), list)
        if not folder.path:
            # The other folders hold tests for the validators.
            children = [(key, child) for key, child in children if key in ("sample", "secret")]
        group_numbers = _numbers(sum(not _is_test(child) for _, child in children))
        found: list[Rule] = []
        for key, child in children:
            numbers = (
                (self._numbers if _is_test(child) else group_numbers) if numbered else itertools.repeat("")
            )
            names = ("-".join(filter(None, (number, key))) for number in numbers)
            if _is_test(child):
                rules = [
                    dataclasses.replace(folder.child(next(names) + suffix, child), count=count)
                    for count, suffix in _counts(child)
                ]
                self._add({rule.path: rule for rule in rules})
            else:
                rules = self._folder(folder.child(next(names), child))
            self._by_key.setdefault(key, []).append(rules)
            found += rules
        self._add({posixpath.join(folder.path, posixpath.basename(rule.path)): rule for rule in included})
        return list({rule.path: rule for rule in (*found, *included)}.values())

    def _add(self, rules: dict[str, Rule]) -> None:
        for path, rule in rules.items():
            if self.tests.setdefault(path, rule) is not rule:
                raise self.root.wrong(path, say("a name that no other test has"))
        if len(self.tests) > _MOST_TESTS:
            raise self.root.wrong("data", say("at most {most} tests", most=_MOST_TESTS))


def as_yaml(value: Value) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _is_test(settings: Settings) -> bool:
    return any(key in settings.values for key in _TEST_KEYS)


def _children(folder: Settings) -> list[tuple[str, Settings]]:
    data, children = folder.values.get("data") or [], []
    for entries in data if isinstance(data, list) else [data]:
        if not isinstance(entries, dict):
            raise folder.wrong("data", say("a map of keys to values"))
        for key, value in sorted(entries.items()):
            if not re.fullmatch(r"(\w[\w.+-]{0,99})?", key) or not (key or isinstance(data, list)):
                raise folder.wrong(f"data.{key}", say("named with letters, digits and underscores"))
            if isinstance(value, list):
                raise folder.wrong(f"data.{key}", say("a map of keys to values"))
            if not isinstance(value, dict):
                value = {"copy": value[:-3]} if value and value.endswith(".in") else {"generate": value}
            children.append((key, Settings(FILE, value, f"{folder.prefix}{key}.")))
    return children


def _numbered_tests(folder: Settings) -> int:
    numbered = isinstance(folder.values.get("data"), list)
    return sum(
        len(_counts(child)) * numbered if _is_test(child) else _numbered_tests(child)
        for _, child in _children(folder)
    )


def _numbers(count: int) -> Iterator[str]:
    return (f"{number:0{len(str(count))}}" for number in itertools.count(1))


def _counts(test: Settings) -> list[tuple[int, str]]:
    """Each value of {count}, with what it adds to the test's name."""
    if "count" not in test:
        return [(1, "")]
    given, values = test.values["count"], []
    if isinstance(given, list):
        values = [int(each) for each in test.words("count") if re.fullmatch(_NUMBER, each)]
    elif span := re.fullmatch(rf"(?:({_NUMBER})\.\.=)?({_NUMBER})", test.text("count")):
        values = list(range(int(span[1] or 1), int(span[2]) + 1)[: _MOST_COUNTED + 1])
    if not 0 < len(values) <= _MOST_COUNTED or (isinstance(given, list) and len(given) > len(set(values))):
        raise test.wrong(
            "count", say("a number, a list or a range of up to {most} tests", most=_MOST_COUNTED)
        )
    consecutive = max(values) - min(values) == len(values) - 1
    width = max(len(str(value)) for value in values) if consecutive else 0
    return [(value, f"-{value:0{width}}") for value in values]
