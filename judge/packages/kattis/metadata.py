"""problem.yaml. Packages mix the versions of the format, so each version's keys are read in all of them."""

import math
import re
from dataclasses import dataclass, field
from fractions import Fraction

from checkers.messages import say
from judge.languages import MOST_SOURCE_BYTES
from judge.packages.kattis.package import Package, unsupported
from judge.packages.kattis.settings import Settings
from judge.problem import Batch, Kind, MultiPass, OutputOnly

_LEGACY = ("legacy", "legacy-icpc")
_VERSIONS = (*_LEGACY, "2023-07-draft", "2023-07", "2025-09-draft", "2025-09")
_KEYS = """problem_format_version type name uuid version author credits source source_url license rights_owner
    embargo_until limits validation validator_flags grading scoring keywords languages allow_file_writing
    constants ans_is_output verified comment""".split()  # noqa: SIM905
_LIMITS = """time_limit time_multiplier time_safety_margin time_multipliers time_resolution memory output code
    compilation_time compilation_memory validation_time validation_memory validation_output
    validation_passes generator_time visualizer_time""".split()  # noqa: SIM905
_UNUSED_LIMITS = """time_safety_margin compilation_memory validation_memory validation_output generator_time
    visualizer_time""".split()  # noqa: SIM905
_TYPES = ("pass-fail", "scoring", "interactive", "multi-pass", "submit-answer")
_MOST_PASSES = 100
_USUAL_CODE_KIB = 128


@dataclass(frozen=True)
class Metadata:
    legacy: bool
    scoring: bool
    interactive: bool
    custom_validation: bool
    custom_score: bool
    validator_flags: tuple[str, ...]
    names: dict[str, str]
    languages: tuple[str, ...] | None
    memory: int
    output: int | None
    time_limit: Fraction | None
    time_multiplier: Fraction
    time_resolution: Fraction
    kind: Kind = field(default_factory=Batch)
    checker_seconds: float | None = None
    compile_seconds: float | None = None

    @property
    def converses(self) -> bool:
        """Whether the output validator leads the run, so that it must be there and answers need not."""
        return self.interactive or isinstance(self.kind, MultiPass)


def read_metadata(package: Package) -> Metadata:
    """Also gives the package its constants."""
    settings = Settings.read(package, "problem.yaml")
    version = settings.text("problem_format_version", "legacy")
    if version not in _VERSIONS:
        raise settings.unsupported("problem_format_version", version)
    settings.allow(_KEYS)
    legacy = version in _LEGACY
    types = settings.choices("type", _TYPES)
    validation = settings.choices("validation", ("default", "custom", "score", "interactive", "multi-pass"))
    _refuse_unsupported(package, settings, types, validation)
    package.constants = _constants(settings.section("constants"))

    limits = settings.section("limits")
    limits.allow(_LIMITS)
    multipliers = limits.section("time_multipliers")
    multipliers.allow(("ac_to_time_limit", "time_limit_to_tle"))
    multiplier = limits.number("time_multiplier", 5 if legacy else 2, 1, 1000)
    _compare_code_limit(package, limits)
    _note_unused(package, settings, limits, multipliers)
    languages = settings.words("languages")
    return Metadata(
        legacy=legacy,
        scoring="scoring" in types,
        interactive="interactive" in types + validation,
        custom_validation=bool(set(validation) - {"default"}),
        custom_score="score" in validation,
        validator_flags=settings.words("validator_flags"),
        names=_names(settings),
        languages=None if not languages or "all" in languages else languages,
        memory=math.ceil(limits.number("memory", 2048, 1, 65536)),
        output=math.ceil(limits.number("output", 0, 1, 4096)) or None,
        time_limit=limits.number("time_limit", 0, 0.001, 3600) or None,
        time_multiplier=multipliers.number("ac_to_time_limit", float(multiplier), 1, 1000),
        time_resolution=limits.number("time_resolution", 1, 0.001, 3600),
        kind=_kind(types + validation, limits),
        checker_seconds=float(limits.number("validation_time", 0, 0.001, 3600)) or None,
        compile_seconds=float(limits.number("compilation_time", 0, 0.001, 3600)) or None,
    )


def _kind(words: tuple[str, ...], limits: Settings) -> Kind:
    if "multi-pass" in words:
        return MultiPass(passes=int(limits.number("validation_passes", 2, 1, _MOST_PASSES)))
    return OutputOnly() if "submit-answer" in words else Batch()


def _note_unused(package: Package, settings: Settings, limits: Settings, multipliers: Settings) -> None:
    unused = [(limits, key) for key in _UNUSED_LIMITS]
    unused += [(settings, "embargo_until"), (multipliers, "time_limit_to_tle")]
    unused += [(settings.section(key), "show_test_data_groups") for key in ("grading", "scoring")]
    if settings.text("allow_file_writing").lower() in ("false", "no"):
        unused.append((settings, "allow_file_writing"))
    if keys := ", ".join(section.prefix + key for section, key in unused if key in section):
        package.note(say("{name}: these settings are not used: {keys}.", name=settings.file, keys=keys))


def _refuse_unsupported(
    package: Package, settings: Settings, types: tuple[str, ...], validation: tuple[str, ...]
) -> None:
    for word in {"interactive", "multi-pass"}.intersection(types + validation):
        if "submit-answer" in types:
            raise settings.unsupported("type", f"submit-answer {word}")
    if {"pass-fail", "scoring"} <= set(types):
        raise settings.unsupported("type", "pass-fail scoring")
    for grading in map(settings.section, ("grading", "scoring")):
        grading.allow(("objective", "show_test_data_groups"))
        if grading.choice("objective", ("max", "min"), "max") == "min":
            raise grading.unsupported("objective", "min")
    if package.under("static_validator"):
        raise unsupported("static_validator", say("a static validator"))


def _compare_code_limit(package: Package, limits: Settings) -> None:
    """A tight limit is part of the task. A roomy one only guards the judge, which has its own."""
    ours = MOST_SOURCE_BYTES >> 10
    code = limits.number("code", ours, 1, 1 << 20)
    if code < _USUAL_CODE_KIB:
        raise limits.unsupported("code", str(code))
    if code != ours:
        package.note(say("limits.code is not used: a source may have up to {most} KiB.", most=ours))


def _names(settings: Settings) -> dict[str, str]:
    if not settings.is_section("name"):
        return {"en": settings.text("name")}
    names = settings.section("name")
    return {language: names.text(language) for language in names.values}


def _constants(constants: Settings) -> dict[str, str]:
    values = {}
    for name in constants.values:
        if not re.fullmatch(r"[A-Za-z_]\w{0,99}", name):
            raise constants.wrong(name, say("named with letters, digits and underscores"))
        if not constants.is_section(name):
            values[name] = constants.text(name)
            continue
        variants = constants.section(name)
        if "value" not in variants:
            raise variants.wrong("value", say("a short text"))
        values |= {f"{name}.{key}".removesuffix(".value"): variants.text(key) for key in variants.values}
    return values
