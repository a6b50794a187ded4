"""A cgroup for each jail's runs, as the kernel's hard stop behind the launcher's sampling.

The launcher stays outside: in a full cgroup, its own next allocation would get it killed along with the run.
Verdicts come from the launcher's own measurements, so they are the same with v2, v1 and no cgroup.
"""

import contextlib
import fcntl
import functools
import os
import secrets
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from judge.sandbox.runs import MIB, Limits

_PREFIX = "sudija-jail-"
_LEAF = "sudija-processes"
_SLACK_BYTES = 64 * MIB


@dataclass(frozen=True)
class Parent:
    """Where this process may make cgroups. In v2 both folders are the same."""

    version: int
    memory: Path
    pids: Path | None


class Cgroup:
    def __init__(self, parent: Parent) -> None:
        name = f"{_PREFIX}{os.getpid()}-{secrets.token_hex(4)}"
        self._version = parent.version
        self._memory = parent.memory / name
        self._pids = parent.pids / name if parent.pids else None
        self._folders = {self._memory, self._pids or self._memory}
        self._limits: Limits | None = None
        self._kills = 0
        self._locks = contextlib.ExitStack()
        for folder in self._folders:
            _remove_abandoned(folder.parent)
            folder.mkdir()
            self._locks.enter_context(_locked(folder))

    @property
    def launcher_options(self) -> list[str]:
        return [word for folder in self._folders for word in ("--cgroup", str(self._version), str(folder))]

    def limit(self, limits: Limits) -> None:
        if limits == self._limits:
            return
        # The cgroup also pays for this run's output, an earlier one's, and the files in a tmpfs.
        memory = limits.memory_bytes + 2 * limits.output_bytes + limits.disk_bytes + _SLACK_BYTES
        (self._memory / ("memory.max" if self._version == 2 else "memory.limit_in_bytes")).write_text(
            str(memory)
        )
        if self._pids:
            (self._pids / "pids.max").write_text(str(2 * limits.tasks))
        self._limits = limits

    def killed_for_memory(self) -> bool:
        """Since the last time that this was asked."""
        counters = (
            self._memory / ("memory.events" if self._version == 2 else "memory.oom_control")
        ).read_text()
        before, self._kills = self._kills, int(dict(map(str.split, counters.splitlines()))["oom_kill"])
        return self._kills > before

    def close(self) -> None:
        for folder in self._folders:
            with contextlib.suppress(OSError):
                folder.rmdir()
        self._locks.close()


@functools.cache
def find_parent() -> Parent | None:
    """Always at or beneath the cgroup that the process was started in."""
    try:
        own = _own_folders()
        if "memory" in own:
            memory, pids = (own.get(name) for name in ("memory", "pids"))
            return Parent(1, own["memory"], pids if _writable(pids) else None) if _writable(memory) else None
        return _delegated(own[""]) if "" in own else None
    except OSError:
        return None


def _own_folders() -> dict[str, Path]:
    """By controller; the v2 hierarchy has the empty name."""
    paths: dict[str, Path] = {}
    for line in Path("/proc/self/cgroup").read_text().splitlines():
        _, controllers, own = line.split(":", 2)
        paths |= dict.fromkeys(controllers.split(","), Path(own))
    folders = {}
    for line in Path("/proc/self/mountinfo").read_text(errors="replace").splitlines():
        fields = line.split(" ")
        root, mount_point, kind, options = fields[3], fields[4], fields[-3], fields[-1]
        for controller in {"cgroup": options.split(","), "cgroup2": [""]}.get(kind, []):
            path = paths.get(controller)
            if path and path.is_relative_to(root) and ".." not in path.parts:
                folders[controller] = mount_point / path.relative_to(root)
    return folders


def _delegated(own: Path) -> Parent | None:
    # A worker starts in the leaf that its server moved to.
    parent = own.parent if own.name == _LEAF else own
    wanted = {"memory", "pids"} & set((parent / "cgroup.controllers").read_text().split())
    if "memory" not in wanted or not _writable(parent):
        return None
    # Below the root, a cgroup may have processes or hand controllers down, but not both.
    if (parent / "cgroup.type").exists() and (processes := (parent / "cgroup.procs").read_text().split()):
        if processes != [str(os.getpid())]:
            return None
        (parent / _LEAF).mkdir(exist_ok=True)
        (parent / _LEAF / "cgroup.procs").write_text("0")
    if not wanted <= set((parent / "cgroup.subtree_control").read_text().split()):
        (parent / "cgroup.subtree_control").write_text(" ".join(f"+{name}" for name in wanted))
    return Parent(2, parent, parent if "pids" in wanted else None)


def _writable(folder: Path | None) -> bool:
    return folder is not None and os.access(folder, os.W_OK) and os.access(folder / "cgroup.procs", os.W_OK)


@contextlib.contextmanager
def _locked(folder: Path) -> Iterator[None]:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        yield
    finally:
        os.close(descriptor)


def _remove_abandoned(parent: Path) -> None:
    """Those of killed workers. The lock speaks for a live one in another PID namespace."""
    for folder in parent.glob(f"{_PREFIX}*-*"):
        if not Path("/proc", folder.name.split("-")[2]).exists():
            with contextlib.suppress(OSError), _locked(folder):
                folder.rmdir()
