"""The data folder: its tests, its groups, and the settings that each inherits."""

import posixpath
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from checkers.messages import say
from judge.errors import InputError
from judge.packages.kattis.metadata import Metadata
from judge.packages.kattis.package import Package, unsupported
from judge.packages.kattis.settings import Settings
from judge.packages.members import Member

LEGACY_SCORING = ("on_reject", "grading", "grader_flags", "accept_score", "reject_score", "range")
MODERN_SCORING = ("max_score", "score_aggregation", "require_pass")

_DRAFT_SCORING = {
    "score": "max_score",
    "max_score": "max_score",
    "aggregation": "score_aggregation",
    "require_pass": "require_pass",
    "require-pass": "require_pass",
}
_INPUT_ARGUMENTS = ("input_validator_args", "input_validator_flags")
_OUTPUT_ARGUMENTS = ("output_validator_args", "output_validator_flags")
_UNSUPPORTED = ("static_validation_score", "static_validator_args")
_UNUSED = ("input_visualizer_args", "output_visualizer_args", "full_feedback", "hint", "description")
_CASE_KEYS = ("args", *_INPUT_ARGUMENTS, *_OUTPUT_ARGUMENTS, *_UNSUPPORTED, *_UNUSED)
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

    def arguments(self) -> tuple[str, ...]:
        """Those of the submission."""
        return self.giving("args")[0].words("args")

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
    files: Mapping[str, Member] = field(default_factory=dict)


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


def read_folders(package: Package, metadata: Metadata, unanswered: Collection[str] = ()) -> Folder:
    """data/ itself. Only folders with tests are kept. The tests in `unanswered` get their answers later."""
    inputs, answers = _test_files(package)
    faults = [
        say("{name} has no input file beside it.", name=answers[name].name)
        for name in sorted(answers.keys() - inputs.keys())
    ]
    if not metadata.converses:
        faults += [
            say("{name} has no answer file beside it.", name=inputs[name].name)
            for name in sorted(inputs.keys() - answers.keys() - set(unanswered))
        ]
    if faults:
        raise InputError(*faults[:_MOST_FAULTS])
    if not inputs:
        raise InputError(say("The package has no tests in data/secret."))
    if not any(name.startswith("secret/") for name in inputs):
        package.note(
            say(
                "The package has no tests in data/secret. The samples alone decide the verdict, "
                "so add secret tests before a contest."
            )
        )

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
        folder.children.append(
            Case(name, inputs[name], answers.get(name), scope, package.under(f"data/{name}.files"))
        )
    for name in package.under("data/secret"):
        group, file = posixpath.split(f"secret/{name}")
        if file in _GROUP_FILES and group not in folders and "secret" in folders and ".files/" not in name:
            package.note(say("{name} has no tests, so it is left out.", name=f"data/{group}"))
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
            continue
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


def _from_draft(package: Package, settings: Settings) -> Settings:
    """The drafts of 2023-07 kept a group's scoring in a section, under other names."""
    scoring = settings.section("scoring")
    scoring.allow(_DRAFT_SCORING)
    values = {key: value for key, value in settings.values.items() if key != "scoring"}
    values |= {modern: scoring.values[key] for key, modern in _DRAFT_SCORING.items() if key in scoring}
    if scoring.text("aggregation") == "sum" and "score" in scoring and "max_score" not in scoring:
        package.note(
            say(
                "{name}: “score” is read as the points of the whole group. Early drafts of the format "
                "meant those of each test.",
                name=settings.file,
            )
        )
    return replace(settings, values=values)


def _settings(package: Package, file: str, keys: Sequence[str]) -> Settings:
    settings = Settings.read(package, file)
    if "scoring" in settings.values and "max_score" in keys:
        settings = _from_draft(package, settings)
    settings.allow(keys)
    for key in _UNSUPPORTED:
        if settings.values.get(key):
            raise settings.unsupported(key)
    if settings.text("full_feedback").lower() in ("true", "yes") and not file.startswith("data/sample/"):
        package.note(say("full_feedback is not used: secret tests are never shown."))
    if "hint" in settings:
        package.note(say("The hints of single tests are not shown."))
    return settings
