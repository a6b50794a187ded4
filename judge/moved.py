"""Modules that have moved stay importable under their released names."""

import importlib
import sys
from collections.abc import Mapping, Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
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
    """An import hook. The old name gives the very same module, which is loaded only when it is asked for.

    A key "module:name" stands for one name that has left a module which is still there.
    """

    def __init__(self, moved: Mapping[str, str]) -> None:
        self._moved = moved
        self._split = {key.partition(":")[0] for key in moved if ":" in key}

    def install(self) -> None:
        sys.meta_path.insert(0, self)

    def find_spec(
        self, name: str, path: Sequence[str] | None, _target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in self._split and (spec := PathFinder.find_spec(name, path)):
            spec.loader = _SplitLoader(name, str(spec.origin), self._moved)
            return spec
        return ModuleSpec(name, self) if name in self._moved else None  # type: ignore[arg-type]

    def create_module(self, _spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        # The import system returns what stands under the name afterwards.
        sys.modules[module.__name__] = importlib.import_module(self._moved[module.__name__])


class _SplitLoader(SourceFileLoader):
    def __init__(self, name: str, path: str, moved: Mapping[str, str]) -> None:
        super().__init__(name, path)
        self._moved = moved

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = self._find
        super().exec_module(module)

    def _find(self, name: str) -> object:
        if home := self._moved.get(f"{self.name}:{name}"):
            return getattr(importlib.import_module(home), name)
        raise AttributeError(f"module {self.name!r} has no attribute {name!r}")
