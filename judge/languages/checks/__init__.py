"""How a language runs with checks, and how their report is read. No judged run uses any of this.

docs/developers/languages.md has the keys.
"""

import dataclasses
import functools
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from judge.languages.language import Language


@dataclass(frozen=True)
class Checks:
    frame: str
    causes: Sequence[tuple[str, str]]
    compile: Mapping[str, Sequence[str]] = field(default_factory=dict)
    run: Mapping[str, Sequence[str]] = field(default_factory=dict)
    artifacts: Sequence[str] = ()
    files: Mapping[str, str] = field(default_factory=dict)
    environment: Mapping[str, str] = field(default_factory=dict)
    reads_own_maps: bool = False
    stack_mib: int | None = None
    trace_end: str = r"\Z"
    splice: str = ""
    indexing_methods: Sequence[str] = ()

    def applied_to(self, language: Language) -> Language:
        """It keeps its ID, by which a problem finds its graders, and cannot be asked for by any name."""
        return dataclasses.replace(
            language,
            name=f"{language.name} with checks",
            compile=_replaced(language.compile, self.compile),
            run=_replaced(language.run, self.run),
            artifacts=(*language.artifacts, *self.artifacts),
            files={**language.files, **self.files},
            environment={**language.environment, **self.environment},
            reads_own_maps=language.reads_own_maps or self.reads_own_maps,
            # What was prepared fits only the usual flags.
            prepare=None if self.compile else language.prepare,
        )


@functools.cache
def checks_named(name: str) -> Checks:
    return Checks(**tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text("utf-8")))


def _replaced(words: Sequence[str], replacements: Mapping[str, Sequence[str]]) -> list[str]:
    return [each for word in words for each in replacements.get(word, [word])]
