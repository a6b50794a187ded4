"""Modules that have moved stay importable under their released names."""

import importlib
import sys
from collections.abc import Mapping, Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "judge.cache": "judge.engine.cache",
    "judge.checking": "judge.jury.checking",
    "judge.compiling": "judge.engine.compiling",
    "judge.diagnosis": "judge.engine.diagnosis",
    "judge.endings": "judge.engine.endings",
    "judge.executables": "judge.engine.executables",
    "judge.inclusion": "judge.building.inclusion",
    "judge.inspection": "judge.verification.inspection",
    "judge.interaction": "judge.kinds.conversation",
    "judge.packages.kattis.copying": "judge.packages.copying",
    "judge.parallel": "judge.engine.parallel",
    "judge.running": "judge.kinds.running",
    "judge.single_output": "judge.grading.single_output",
    "judge.trying": "judge.grading.trying",
}


class Forwarder:
    """An import hook. The old name gives the very same module, which is loaded only when it is asked for."""

    def __init__(self, moved: Mapping[str, str]) -> None:
        self._moved = moved

    def find_spec(
        self, name: str, _path: Sequence[str] | None, _target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in self._moved else None  # type: ignore[arg-type]

    def create_module(self, _spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        # The import system returns what stands under the name afterwards.
        sys.modules[module.__name__] = importlib.import_module(self._moved[module.__name__])
