"""Fills data/ from generators.yaml, where a package leaves its tests to BAPCtools."""

import contextlib
import dataclasses
import io
import posixpath
import re
import shlex
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from checkers.messages import say
from judge.engine import Engine
from judge.errors import InputError
from judge.languages import Source
from judge.packages.generating import Recipe, calls_of, make_inputs
from judge.packages.kattis.package import Package
from judge.packages.kattis.programs import read_program, skipping
from judge.packages.kattis.rules import ENDINGS, FILE, Rule, Rules, as_yaml
from judge.packages.members import Member
from judge.progress import Progress

_SEED = re.compile(r"\{seed(:[0-9]+)?\}")
_NUMBERS = re.compile(r"(?<=/)g(?=\d)|[\d-]")
# A generator may write files of this name, with any of a test's endings.
_WRITTEN = "testcase"


def generate(engine: Engine, package: Package, folder: Path, progress: Progress) -> dict[str, Source | None]:
    """Adds the missing tests to the package. They are kept in `folder`.

    Returns the tests that still need an answer, each with the solution that is named for it.
    """
    if FILE not in package.files:
        return {}
    shipped = [name[:-3] for name in package.under("data") if name.endswith(".in") and ".files/" not in name]
    secret = sum(path.startswith("secret/") for path in shipped)
    # Where the secret tests seem to be all there, a fault of the generators need not stop the import.
    rules = None
    with skipping(package) if secret else contextlib.nullcontext():
        rules = Rules(package)
    if rules:
        complete = secret >= max(1, sum(path.startswith("secret/") for path in rules.tests))
        with skipping(package) if complete else contextlib.nullcontext():
            return _fill(engine, package, rules, _missing(rules, shipped), folder, progress)
    return {}


def _missing(rules: Rules, shipped: Sequence[str]) -> dict[str, Rule]:
    """BAPCtools has changed how it numbers tests, so they are counted by their names without numbers."""
    listed = Counter(_NUMBERS.sub("", path) for path, rule in rules.tests.items() if not _is_only_shown(rule))
    lacking, present = listed - Counter(_NUMBERS.sub("", path) for path in shipped), set(shipped)
    return {
        path: rule
        for path, rule in rules.tests.items()
        if path not in present and (_NUMBERS.sub("", path) in lacking or (lacking and _is_only_shown(rule)))
    }


def _fill(
    engine: Engine, package: Package, rules: Rules, wanted: dict[str, Rule], folder: Path, progress: Progress
) -> dict[str, Source | None]:
    maker = _Maker(package, rules, folder)
    made = {rule.path: rule for rule in wanted.values()}
    recipes = [maker.recipe(rule) for rule in made.values() if rule.command]
    make_inputs(engine, recipes, progress)
    package.generator_calls = calls_of(recipes)
    files = {rule.path: maker.files(rule) for rule in made.values()}
    added = {
        f"data/{path}.{ending}": member
        for path, rule in wanted.items()
        for ending, member in files[rule.path].items()
    }
    if wanted:
        added |= {f"data/{path}": _text(path, text) for path, text in rules.group_files.items()}
        package.note(say("Tests that were made from {name}: {count}.", name=FILE, count=len(wanted)))
    package.add(dataclasses.replace(member, name=name) for name, member in added.items())
    return {
        path: maker.program(rule.solution) if rule.solution else None
        for path, rule in rules.tests.items()
        if rule.solution != ""
        and f"data/{path}.in" in package.files
        and f"data/{path}.ans" not in package.files
    }


def _is_only_shown(rule: Rule) -> bool:
    """A sample that the statement shows, and that is never run."""
    shown = any(key in rule.settings for key in ("in.statement", "interaction"))
    return shown and not (rule.command or "in" in rule.settings or "copy" in rule.settings)


def _text(identity: str, text: str) -> Member:
    content = text.encode() + b"\n" * (text[-1:] not in "\n")
    return Member(FILE, len(content), lambda: io.BytesIO(content), f"{FILE} {identity}")


class _Maker:
    def __init__(self, package: Package, rules: Rules, folder: Path) -> None:
        self._package, self._rules, self._folder = package, rules, folder
        self._programs: dict[str, Source] = {}
        self._written: dict[str, dict[str, Path]] = {}

    def recipe(self, rule: Rule) -> Recipe:
        try:
            name, *words = shlex.split(rule.command)
        except ValueError as error:
            raise rule.settings.wrong("generate", say("a command")) from error
        generator = self.program(name)
        # BAPCtools' validation.h turns a validator into a generator by the path that it is started under.
        by_path = any("generate_binary_substring" in text for text in generator.library.values())
        if by_path and "InputValidator" in generator.text and words and "--generate" not in words:
            words += ["--generate", words[0]]
        first, *others = dict.fromkeys(
            tuple(_SEED.sub(str(seed), word).replace("{name}", _WRITTEN) for word in words)
            for seed in rule.seeds()
        )
        paths = {ending: self._folder / f"{len(self._written)}.{ending}" for ending in ENDINGS}
        self._written[rule.path] = paths
        written = {f"{_WRITTEN}.{ending}": path for ending, path in paths.items()}
        return Recipe(rule.path, paths["in"], generator, first, written=written, retries=tuple(others))

    def files(self, rule: Rule) -> dict[str, Member]:
        """By their endings. What is copied replaces what was generated, and what is spelled out wins."""
        settings, written = rule.settings, self._written.get(rule.path, {})
        files = {ending: Member.of_file(FILE, path) for ending, path in written.items() if path.exists()}
        original = _path(settings.text("copy")) if "copy" in settings else f"data/{rule.path}"
        for ending in ENDINGS:
            if member := self._package.files.get(f"{original}.{ending}"):
                files[ending] = member
            if ending in settings and (ending == "yaml" or not settings.is_section(ending)):
                files[ending] = _text(f"{rule.path}.{ending}", as_yaml(settings.values[ending]))
        for ending in ENDINGS:
            if settings.is_section(ending) and (target := settings.section(ending).text("link")) in files:
                files[ending] = files[target]
        if not files.keys() & {"in", "in.statement", "interaction"}:
            raise InputError(say("The package has no file {name}.", name=f"{original}.in"))
        return files

    def program(self, name: str) -> Source:
        if name not in self._programs:
            path, files = _path(name), self._package.files
            parts = [_path(part) for part in self._rules.root.section("generators").words(name)]
            members = {} if parts else self._package.under(path)
            for part in () if members else parts or [path]:
                if part not in files:
                    raise InputError(say("The package has no file {name}.", name=part))
                members[posixpath.basename(part)] = files[part]
            start = posixpath.basename(parts[0]) if parts else ""
            self._programs[name] = read_program(self._package, path, members, entry_point=start)
        return self._programs[name]


def _path(name: str) -> str:
    return posixpath.normpath(posixpath.join("/generators", name)).lstrip("/")
