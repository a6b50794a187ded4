"""Chooses an isolation mode, and keeps a jail for each set of toolchain folders."""

import contextlib
from collections.abc import Iterable
from pathlib import Path
from typing import Self

from judge.sandbox import cgroups, identity
from judge.sandbox.jail import Jail
from judge.sandbox.runs import MIB, Command, Limits, Mode, SandboxError
from judge.sandbox.view import View
from judge.sandbox.workspace import reachable_copy

Paths = tuple[Path, ...]

_PROBE_LIMITS = Limits(cpu_seconds=5, wall_seconds=10, memory_bytes=64 * MIB, stack_bytes=MIB)


class Sandbox:
    """For one thread. No run sees a `hidden` path, even beneath a folder that its toolchain needs."""

    def __init__(
        self, mode: Mode | None = None, hidden: Iterable[Path] = (), *, use_cgroups: bool = True
    ) -> None:
        self.cgroup_parent = cgroups.find_parent() if use_cgroups else None
        self._hidden = tuple(hidden)
        self._jails: dict[tuple[Paths, Paths, str], Jail] = {}
        self._copies: dict[Path, Path] = {}
        self._resources = contextlib.ExitStack()
        failures: dict[Mode, SandboxError] = {}
        for self.mode in [mode] if mode else list(Mode):
            try:
                self._probe()
                return
            except SandboxError as error:
                self.close()
                failures[self.mode] = error
        reasons = "; ".join(f"{tried} mode: {error}" for tried, error in failures.items())
        raise SandboxError(
            f"Nothing is judged without a sandbox, and none works here ({reasons})."
        ) from failures[self.mode]

    def jail(self, readable: Paths = (), hidden: Paths = (), slot: str = "") -> Jail:
        """Programs that take turns or run together each use a `slot` of their own."""
        jail = self._jails.get((readable, hidden, slot))
        if jail is None or jail.closed:
            view = View(readable, (*self._hidden, *hidden))
            jail = self._jails[readable, hidden, slot] = Jail(self.mode, view, self.cgroup_parent)
        return jail

    def within_reach(self, folder: Path) -> Path:
        """`folder`, or a copy that lasts until `close` if no compiler could pass the folders above it."""
        if (
            self.mode is Mode.NAMESPACES
            or not identity.is_shut_out([folder])
            or identity.can_lend_search_right()
        ):
            return folder
        if folder not in self._copies:
            self._copies[folder] = self._resources.enter_context(reachable_copy(folder))
        return self._copies[folder]

    def close(self) -> None:
        """Ends the jails. Another is started when one is needed."""
        for jail in self._jails.values():
            jail.hang_up()
        while self._jails:
            self._jails.popitem()[1].close()
        self._copies.clear()
        self._resources.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _probe(self) -> None:
        with self.jail().run(Command(("/bin/sh", "-c", ":")), _PROBE_LIMITS) as run:
            if not run.succeeded:
                raise SandboxError(f"a trial run failed: {run.errors.decode(errors='replace') or run}")
