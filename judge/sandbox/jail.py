"""One long-lived launcher, with one view of the host's files."""

import contextlib
import fcntl
import os
import socket
import subprocess
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from types import MappingProxyType

from judge.sandbox import folders, identity, landlock, protocol, seccomp
from judge.sandbox.runs import Command, Limits, Mode, Run, SandboxError
from judge.sandbox.view import View
from judge.sandbox.workspace import workspace

LAUNCHER = Path(__file__).with_name("sudija-launcher")
NO_FILES: Mapping[str, bytes] = MappingProxyType({})

_SEALS = fcntl.F_SEAL_SEAL | fcntl.F_SEAL_SHRINK | fcntl.F_SEAL_GROW | fcntl.F_SEAL_WRITE
_EXIT_SECONDS = 5


class Jail:
    def __init__(self, mode: Mode, view: View) -> None:
        self.mode = mode
        self.closed = False
        self._resources = contextlib.ExitStack()
        self._loaded = NO_FILES
        with self._closed_on_failure():
            self._start(view)

    def run(
        self,
        command: Command,
        limits: Limits,
        *,
        stdin: Path | bytes = b"",
        program: Mapping[str, bytes] = NO_FILES,
        scratch: Mapping[str, bytes] = NO_FILES,
    ) -> Run:
        """Runs in a folder that holds only `scratch`, with `program` read-only in PROGRAM_FOLDER."""
        # A deleted file that is still open uses disk unseen. Only a tmpfs bounds that.
        may_delete = command.tool or self.mode is Mode.NAMESPACES
        syscall_filter = seccomp.build_filter(tool=command.tool, may_delete=may_delete)
        environment = {**self._environment, **command.environment}
        request = protocol.encode_request(command.arguments, environment, limits, syscall_filter)
        with self._closed_on_failure(), contextlib.ExitStack() as unless_returned:
            self._prepare_folders(program, scratch)
            output = unless_returned.enter_context(open(os.memfd_create("output"), "rb"))
            with _sealed_copy(stdin) as input_descriptor:
                socket.send_fds(self._control, [request], [input_descriptor, output.fileno(), *self._ruleset])
            run = protocol.receive_run(self._control, output)
            output.seek(0)
            unless_returned.pop_all()
        return run

    def collect(self, patterns: Sequence[str]) -> dict[str, bytes]:
        """Files that the last run left in its folder."""
        with self._closed_on_failure():
            return folders.collect(self._scratch, patterns)

    def close(self) -> None:
        self.closed = True
        self._resources.close()

    def _start(self, view: View) -> None:
        options = ["--user", str(identity.NOBODY), str(identity.NOBODY)] if identity.switches_user() else []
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
        with theirs:
            # A session of its own: no terminal for a run to reach, and Ctrl-C goes to the worker alone.
            self._launcher = subprocess.Popen(
                [LAUNCHER, *options],
                stdin=theirs.fileno(),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env={},
                start_new_session=True,
            )
        self._resources.callback(self._stop_launcher)
        self._scratch, self._program, proc = map(self._own, protocol.receive_folders(self._control))

        self._ruleset = []
        if landlock.abi():
            masked = self.mode is Mode.NAMESPACES
            grants: list[tuple[Path | int, int]] = [*view.grants(masked=masked)]
            grants += [(self._scratch, landlock.EVERYTHING), (self._program, landlock.READ)]
            if masked:
                grants.append((proc, landlock.READ))
            self._ruleset = [self._own(landlock.build_ruleset(grants))]

    def _own(self, descriptor: int) -> int:
        self._resources.callback(os.close, descriptor)
        return descriptor

    def _stop_launcher(self) -> None:
        self._control.close()
        try:
            self._launcher.wait(_EXIT_SECONDS)
        except subprocess.TimeoutExpired:
            self._launcher.kill()
            self._launcher.wait()

    def _prepare_folders(self, program: Mapping[str, bytes], scratch: Mapping[str, bytes]) -> None:
        if program is not self._loaded:
            folders.empty(self._program)
            folders.fill(self._program, program)
            self._loaded = program
        # A run cannot set times, so a folder that still has time zero is still empty.
        if os.fstat(self._scratch).st_mtime_ns:
            folders.empty(self._scratch)
            os.utime(self._scratch, (0, 0))
        folders.fill(self._scratch, scratch)

    @contextlib.contextmanager
    def _closed_on_failure(self) -> Iterator[None]:
        """A jail in an unknown state is never used again."""
        try:
            yield
        except OSError as error:
            self.close()
            raise SandboxError(f"the sandbox failed: {error}") from error
        except BaseException:
            self.close()
            raise


@contextlib.contextmanager
def _sealed_copy(content: Path | bytes) -> Iterator[int]:
    """The test's own file would give a run its path, and a way to change it through /proc/self/fd."""
    with open(os.memfd_create("input", os.MFD_CLOEXEC | os.MFD_ALLOW_SEALING), "wb") as copy:
        if isinstance(content, bytes):
            copy.write(content)
        else:
            with open(content, "rb", buffering=0) as original:
                while os.sendfile(copy.fileno(), original.fileno(), None, 1 << 30):
                    pass
        copy.seek(0)
        fcntl.fcntl(copy, fcntl.F_ADD_SEALS, _SEALS)
        yield copy.fileno()
