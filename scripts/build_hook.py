"""Builds the sandbox's launcher with the package, and puts the data folders inside a wheel."""

import runpy
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# At the top of a wheel, "alembic" would shadow the library of that name.
DATA_FOLDERS = {"alembic": "app/_data", "reference": "judge/_data", "testdata": "judge/_data"}


class LauncherHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        launcher = runpy.run_path(str(Path(self.root, "judge/sandbox/build.py")))["build"]()
        if version == "editable":
            return
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{sysconfig.get_platform().replace('-', '_')}"
        build_data["force_include"][str(launcher)] = str(launcher.relative_to(self.root))
        for folder, parent in DATA_FOLDERS.items():
            build_data["force_include"][str(Path(self.root, folder))] = f"{parent}/{folder}"
