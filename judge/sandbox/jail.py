"""One long-lived launcher, with one view of the host's files."""

import contextlib
import dataclasses
import fcntl
import io
import os
import select
import socket
import subprocess
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import IO

from judge.sandbox import cgroups, cores, folders, identity, landlock, protocol, seccomp
from judge.sandbox.runs import (
    ON_FIFOS,
    Command,
    Content,
    Limits,
    Mode,
    Run,
    SandboxError,
    Started,
    Stop,
    fifo_path,
)
from judge.sandbox.view import View
from judge.sandbox.workspace import workspace

LAUNCHER = Path(__file__).with_name("sudija-launcher")
NO_FILES: Mapping[str, bytes] = MappingProxyType({})

# Before Linux 6.7, F_SEAL_WRITE also refuses a shared mapping that only reads.
_F_SEAL_FUTURE_WRITE = 0x10
_SEALS = fcntl.F_SEAL_SEAL | fcntl.F_SEAL_SHRINK | fcntl.F_SEAL_GROW | _F_SEAL_FUTURE_WRITE
_EXIT_SECONDS = 5


class Jail:
    def __init__(self, mode: Mode, view: View, cgroup_parent: cgroups.Parent | None) -> None:
        self.mode = mode
        self.closed = False
        self._resources = contextlib.ExitStack()
        self._loaded = NO_FILES
        self._asked: object = None
        with _ClosedOnFailure(self):
            self._cgroup = None
            if cgroup_parent:
                self._cgroup = self._resources.enter_context(
                    contextlib.closing(cgroups.Cgroup(cgroup_parent))
                )
            self._start(view)

    def run(
        self,
        command: Command,
        limits: Limits,
        *,
        stdin: Content = b"",
        program: Mapping[str, bytes] = NO_FILES,
        scratch: Mapping[str, Content] = NO_FILES,
    ) -> Run:
        """Runs in a folder that holds only `scratch`, with `program` read-only in PROGRAM_FOLDER."""
        with _ClosedOnFailure(self), cores.for_run() as core, _sealed(stdin) as given:
            # Unbuffered, because readers take large pieces.
            output = io.FileIO(os.memfd_create("output"))
            try:
                self._send(command, limits, [given.fileno(), output.fileno()], program, scratch, core)
                run = self._receive(output)
            except BaseException:
                output.close()
                raise
        output.seek(0)
        return run

    @contextlib.contextmanager
    def start(
        self,
        command: Command,
        limits: Limits,
        streams: list[int],
        program: Mapping[str, bytes],
        scratch: Mapping[str, Content] = NO_FILES,
        fifos: Sequence[int] = (),
    ) -> Iterator[Started]:
        """Like `run`, on the given input and output, without waiting. The block must wait for the run.

        `fifos` are O_PATH descriptors, which the run opens by `fifo_path`.
        """
        with _ClosedOnFailure(self), cores.for_run() as core, contextlib.ExitStack() as closing:
            if ON_FIFOS in streams:
                # Opening a FIFO waits for its other end, so the run itself must do that. The input first.
                redirect = f'exec "$@" <{fifo_path(0)} >{fifo_path(1)}'
                arguments = ("/bin/sh", "-c", redirect, "sh", *command.arguments)
                command = dataclasses.replace(command, arguments=arguments)
                streams = [sealed_copy(b"", closing)] * 2
            self._send(command, limits, streams, program, scratch, core, fifos, protocol.EXTRA_WAITS)
            yield Started(
                self._control.fileno,
                lambda: protocol.abort(self._control),
                lambda: self._receive(io.BytesIO()),
            )

    def _send(
        self,
        command: Command,
        limits: Limits,
        streams: list[int],
        program: Mapping[str, bytes],
        scratch: Mapping[str, Content],
        core: int,
        fifos: Sequence[int] = (),
        extras: int = 0,
    ) -> None:
        if given := self._prepare_folders(program, scratch):
            limits = dataclasses.replace(limits, disk_bytes=limits.disk_bytes + given)
        own_maps = command.reads_own_maps and self.mode is Mode.LANDLOCK
        extras |= own_maps * protocol.EXTRA_OWN_MAPS
        # A submission's tests mostly follow each other with nothing changed but the input.
        if (asked := (command, {**command.environment}, limits, core, extras, len(fifos))) != self._asked:
            if self._cgroup:
                self._cgroup.limit(limits)
            self._request = self._encoded(command, limits, core, extras, len(fifos))
            self._asked = asked
        # With `own_maps` the run adds a rule for its own pid, and a rule cannot be taken out again.
        own_rules = bool(self._ruleset and (own_maps or fifos))
        ruleset = self._ruleset
        if own_rules:
            ruleset = [
                landlock.build_ruleset([*self._grants, *((fifo, landlock.CHANGE_FILE) for fifo in fifos)])
            ]
        try:
            socket.send_fds(self._control, [self._request], [*streams, *fifos, *ruleset])
        finally:
            if own_rules:
                os.close(ruleset[0])

    def _encoded(self, command: Command, limits: Limits, core: int, extras: int, fifo_count: int) -> bytes:
        # A deleted file that is still open uses disk unseen. Only a tmpfs counts that.
        may_delete = command.tool or self.mode is Mode.NAMESPACES
        syscall_filter = seccomp.build_filter(tool=command.tool, forks=command.forks, may_delete=may_delete)
        environment = {**self._environment, **command.environment}
        extras |= (command.tool and self._tools_search) * protocol.EXTRA_SEARCH
        return protocol.encode_request(
            command.arguments, environment, limits, syscall_filter, core, extras, fifo_count
        )

    def _receive(self, output: IO[bytes]) -> Run:
        run = protocol.receive_run(self._control, output)
        if not run.succeeded and self._cgroup and self._cgroup.killed_for_memory():
            return dataclasses.replace(run, stop=Stop.MEMORY)
        return run

    def collect(self, patterns: Sequence[str]) -> Iterator[tuple[str, IO[bytes]]]:
        """Files that the last run left in its folder."""
        return folders.collect(self._scratch, patterns)

    def hang_up(self) -> None:
        """Lets the launcher start exiting, which takes the kernel a while, ahead of `close`."""
        if not self.closed:
            self._control.close()

    def close(self) -> None:
        self.closed = True
        self._resources.close()

    def _start(self, view: View) -> None:
        options = ["--user", str(identity.NOBODY), str(identity.NOBODY)] if identity.switches_user() else []
        if self._cgroup:
            options += self._cgroup.launcher_options
        # A home folder is often closed to other users, and without mounts there is no way around it.
        self._tools_search = (
            self.mode is Mode.LANDLOCK
            and identity.is_shut_out(view.roots)
            and identity.can_lend_search_right()
        )
        if self.mode is Mode.NAMESPACES:
            home = Path("/scratch")
            options += ["--namespaces", *identity.id_maps(), *view.mount_plan()]
        elif landlock.abi():
            home = self._resources.enter_context(workspace()) / "scratch"
            options += ["--folders", str(home), str(home.with_name("program"))]
        else:
            raise SandboxError("this kernel has no Landlock, or it is turned off")
        self._environment = {
            "PATH": "/usr/bin:/bin",
            "LANG": "C.UTF-8",
            "HOME": str(home),
            "TMPDIR": str(home),
        }

        self._control, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        with theirs, cores.roaming():
            # A session of its own: no terminal for a run to reach, and Ctrl-C goes to the worker alone.
            self._launcher = subprocess.Popen(
                [LAUNCHER, *options],
                stdin=theirs.fileno(),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env={"FILTER": seccomp.launcher_filter().hex()},
                start_new_session=True,
            )
        self._resources.callback(self._stop_launcher)
        self._scratch, self._program, proc = map(self._own, protocol.receive_folders(self._control))

        masked = self.mode is Mode.NAMESPACES
        self._grants: list[tuple[Path | int, int]] = [*view.grants(masked=masked)]
        self._grants += [(self._scratch, landlock.EVERYTHING), (self._program, landlock.READ)]
        if masked:
            self._grants.append((proc, landlock.READ))
        self._ruleset = [self._own(landlock.build_ruleset(self._grants))] if landlock.abi() else []

    def _own(self, descriptor: int) -> int:
        self._resources.callback(os.close, descriptor)
        return descriptor

    def _stop_launcher(self) -> None:
        self._control.close()
        # Popen.wait with a timeout would poll, in ever longer sleeps.
        with open(os.pidfd_open(self._launcher.pid), "rb", buffering=0) as ended:
            waiting = select.poll()
            waiting.register(ended)
            if not waiting.poll(_EXIT_SECONDS * 1000):
                self._launcher.kill()
        self._launcher.wait()

    def _prepare_folders(self, program: Mapping[str, bytes], scratch: Mapping[str, Content]) -> int:
        """Returns the disk use that is not the run's own."""
        if program is not self._loaded:
            folders.empty(self._program)
            folders.fill(self._program, program)
            self._loaded = program
        # A run cannot set times, so a folder that still has time zero is still empty.
        if os.fstat(self._scratch).st_mtime_ns:
            folders.empty(self._scratch)
            os.utime(self._scratch, (0, 0))
        given = folders.fill(self._scratch, scratch)
        if self.mode is Mode.LANDLOCK:
            return given
        # The tmpfs also counts an earlier run's file that the worker still has open.
        status = os.fstatvfs(self._scratch)
        return (status.f_blocks - status.f_bfree) * status.f_frsize


class _ClosedOnFailure:
    """A jail in an unknown state is never used again."""

    def __init__(self, jail: Jail) -> None:
        self._jail = jail

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        if error is not None:
            self._jail.close()
        if isinstance(error, OSError):
            raise SandboxError(f"the sandbox failed: {error}") from error


def sealed_copy(content: Content, closing: contextlib.ExitStack) -> int:
    return closing.enter_context(_sealed(content)).fileno()


def _sealed(content: Content) -> io.FileIO:
    """The test's own file would give a run its path, and a way to change it through /proc/self/fd."""
    copy = io.FileIO(os.memfd_create("input", os.MFD_CLOEXEC | os.MFD_ALLOW_SEALING))
    try:
        folders.write(copy.fileno(), content)
        copy.seek(0)
        fcntl.fcntl(copy, fcntl.F_ADD_SEALS, _SEALS)
    except BaseException:
        copy.close()
        raise
    return copy
