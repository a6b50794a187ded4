"""This suite needs only pytest and the engine, because tests/environments also runs it elsewhere."""

import dataclasses
import os
import subprocess
import tempfile
from pathlib import Path

import pytest

from judge.sandbox import MIB, PROGRAM_FOLDER, Command, Limits, Mode, Sandbox

LIMITS = Limits(cpu_seconds=20, wall_seconds=30, memory_bytes=128 * MIB)


@pytest.fixture(scope="session")
def probe(tmp_path_factory):
    source = Path(__file__).with_name("probe.c")
    if source.with_suffix("").exists():
        return source.with_suffix("")
    binary = tmp_path_factory.mktemp("probe") / "probe"
    subprocess.run(["cc", "-O1", "-pthread", "-Wall", "-Werror", "-o", binary, source], check=True)
    return binary


@pytest.fixture(scope="session")
def open_folder():
    """Anyone may do anything here, so only the sandbox protects it. Runs may read `toolchain`."""
    with tempfile.TemporaryDirectory() as name:
        for inner in ("open", "hidden"):
            (Path(name) / "toolchain" / inner).mkdir(parents=True)
        for folder in (Path(name), *Path(name).rglob("*")):
            folder.chmod(0o777)
        yield Path(name)


@pytest.fixture(scope="session", params=Mode)
def sandbox(request, open_folder):
    """EXPECTED_CGROUPS, which is 0, 1 or 2, makes sure that an environment is the one that was meant."""
    expected = os.environ.get("EXPECTED_CGROUPS")
    with Sandbox(request.param, [open_folder / "toolchain/hidden"], use_cgroups=expected != "0") as started:
        if expected in ("1", "2"):
            assert started.cgroup_parent.version == int(expected)
        yield started


@pytest.fixture(scope="session")
def inside(sandbox, probe, open_folder):
    """Runs the probe in the sandbox. The run's output is bytes."""
    program = {"probe": probe.read_bytes()}

    def run(what, argument="", *, tool=False, stdin=b"", **limits):
        command = Command((f"{PROGRAM_FOLDER}/probe", what, str(argument)), tool=tool)
        jail = sandbox.jail((open_folder / "toolchain",))
        with jail.run(command, dataclasses.replace(LIMITS, **limits), stdin=stdin, program=program) as ended:
            return dataclasses.replace(ended, output=ended.output.read())

    return run


@pytest.fixture
def outside(probe, open_folder):
    """The control: whether the probe can do the same thing without the sandbox."""

    def run(what, argument=""):
        with tempfile.TemporaryDirectory(dir=open_folder) as folder:
            command = [probe, what, str(argument)]
            return not subprocess.run(command, cwd=folder, input=b"", capture_output=True).returncode

    return run
