"""Compiles the launcher. The package's build runs this file alone, so it imports nothing of ours."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

LAUNCHER = Path(__file__).with_name("sudija-launcher")
FLAGS = ("-std=gnu11", "-O2", "-Wall", "-Wextra", "-Wshadow", "-Wconversion")


def build(*extra_flags: str) -> Path:
    sources = sorted(Path(__file__).with_name("launcher").glob("*.c"))
    compiler = shlex.split(os.environ.get("CC", "cc"))
    # Renamed into place, because a running judge may be starting the old one.
    unfinished = LAUNCHER.with_name(f"{LAUNCHER.name}.{os.getpid()}")
    subprocess.run([*compiler, *FLAGS, *extra_flags, "-o", unfinished, *sources], check=True)
    return unfinished.replace(LAUNCHER)


if __name__ == "__main__":
    build(*sys.argv[1:])
