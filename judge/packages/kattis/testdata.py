"""The data folder: its tests, its groups, and the settings that each inherits."""

import posixpath
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from checkers.messages import say
from judge.errors import InputError
from judge.packages.kattis.metadata import Metadata
from judge.packages.kattis.package import Package, unsupported
from judge.packages.kattis.settings import Settings
from judge.packages.members import Member

LEGACY_SCORING = ("on_reject", "grading", "grader_flags", "accept_score", "reject_score", "range")
MODERN_SCORING = ("max_score", "score_aggregation", "require_pass")

_INPUT_ARGUMENTS = ("input_validator_args", "input_validator_flags")
_OUTPUT_ARGUMENTS = ("output_validator_args", "output_validator_flags")
_UNSUPPORTED = ("args", "static_validation_score", "static_validator_args")
_UNUSED = ("input_visualizer_args", "output_visualizer_args", "full_feedback", "hint", "description")
_CASE_KEYS = (*_INPUT_ARGUMENTS, *_OUTPUT_ARGUMENTS, *_UNSUPPORTED, *_UNUSED)
_GROUP_FILES = ("test_group.yaml", "testdata.yaml")
_DEEPEST = 16
_MOST_FAULTS = 20


@dataclass(frozen=True)
class Scope:
    """The settings of a test or a folder, then those of the folders around it."""

    layers: tuple[Settings, ...]

    def giving(self, *keys: str) -> tuple[Settings, str]:
        """The nearest settings with one of these keys, and that key."""
        found = ((layer, key) for layer in self.layers for key in keys if key in layer)
        return next(found, (self.layers[0], keys[0]))

    def checker_arguments(self) -> tuple[str, ...]:
        settings, key = self.giving(*_OUTPUT_ARGUMENTS)
        if settings.is_section(key):
            raise unsupported(settings.file, say("choosing an output validator by name"))
        return settings.words(key)

    def validator_arguments(self, validator: str) -> tuple[str, ...]:
        settings, key = self.giving(*_INPUT_ARGUMENTS)
        if not settings.is_section(key):
            return settings.words(key)
        section, own = settings.section(key), posixpath.basename(validator)
        names = (own, posixpath.splitext(own)[0])
        if section.values.keys() == {"name", "flags"}:
            return section.words("flags") if section.text("name") in names else ()
        return section.words(names[0]) or section.words(names[1])


@dataclass(frozen=True)
class Case:
    """`name` is its path under data/, without an ending."""

    name: str
    input: Member
    answer: Member | None
    scope: Scope


@dataclass
class Folder:
    name: str
    scope: Scope
    has_settings: bool
    children: "list[Folder | Case]" = field(default_factory=list)

    @property
    def own(self) -> Settings:
        return self.scope.layers[0]

    def cases(self) -> Iterator[Case]:
        for child in self.children:
            yield from child.cases() if isinstance(child, Folder) else [child]

    def folders(self) -> Iterator["Folder"]:
        """Itself, and every folder beneath."""
        yield self
        for child in self.children:
            if isinstance(child, Folder):
                yield from child.folders()


def read_folders(package: Package, metadata: Metadata) -> Folder:
    """data/ itself. Only folders with tests are kept."""
    inputs, answers = _test_files(package)
    faults = [
        say("{name} has no input file beside it.", name=answers[name].name)
        for name in sorted(answers.keys() - inputs.keys())
    ]
    if not metadata.interactive:
        faults += [
            say("{name} has no answer file beside it.", name=inputs[name].name)
            for name in sorted(inputs.keys() - answers.keys())
        ]
    if faults:
        raise InputError(*faults[:_MOST_FAULTS])
    if not any(name.startswith("secret/") for name in inputs):
        raise InputError(say("The package has no tests in data/secret."))

    folders = {"": _folder(package, "", ())}

    def folder_named(name: str) -> Folder:
        if name not in folders:
            parent = folder_named(posixpath.dirname(name))
            folders[name] = _folder(package, name, parent.scope.layers)
            parent.children.append(folders[name])
        return folders[name]

    for name in sorted(inputs, key=lambda name: name.split("/")):
        if name.count("/") > _DEEPEST:
            raise unsupported(inputs[name].name, say("nesting this deep"))
        folder = folder_named(posixpath.dirname(name))
        scope, file = folder.scope, f"data/{name}.yaml"
        if file in package.files and posixpath.basename(file) not in _GROUP_FILES:
            scope = Scope((_settings(package, file, _CASE_KEYS), *scope.layers))
        folder.children.append(Case(name, inputs[name], answers.get(name), scope))
    return folders[""]


def _test_files(package: Package) -> tuple[dict[str, Member], dict[str, Member]]:
    found: dict[str, dict[str, Member]] = {".in": {}, ".ans": {}}
    for name, member in package.under("data").items():
        top = name.partition("/")[0]
        # Notepad likes to add .txt.
        stem, ending = posixpath.splitext(name.removesuffix(".txt"))
        if top not in ("sample", "secret"):
            if ending == ".in":
                package.note(say("{name} is not used: it is outside sample and secret.", name=f"data/{top}"))
        elif ".files/" in name:
            raise unsupported(member.name, say("giving a test its own files (.files)"))
        elif ending.lower() in found and (first := found[ending.lower()].setdefault(stem, member)) != member:
            raise InputError(
                say("{first} and {second} are the same test. Keep one.", first=first.name, second=member.name)
            )
    return found[".in"], found[".ans"]


def _folder(package: Package, name: str, around: Sequence[Settings]) -> Folder:
    paths = [posixpath.join("data", name, file) for file in _GROUP_FILES]
    present = [path for path in paths if path in package.files]
    if len(present) > 1:
        raise unsupported(present[0], say("having testdata.yaml beside it"))
    settings = _settings(package, (present or paths)[0], (*_CASE_KEYS, *LEGACY_SCORING, *MODERN_SCORING))
    return Folder(name, Scope((settings, *around)), bool(present))


def _settings(package: Package, file: str, keys: Sequence[str]) -> Settings:
    settings = Settings.read(package, file)
    settings.allow(keys)
    for key in _UNSUPPORTED:
        if settings.values.get(key):
            raise settings.unsupported(key)
    if settings.text("full_feedback").lower() in ("true", "yes") and not file.startswith("data/sample/"):
        package.note(say("full_feedback is not used: secret tests are never shown."))
    return settings
