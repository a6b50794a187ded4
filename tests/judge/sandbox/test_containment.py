"""Neither a program nor a compiler reaches the canaries that these tests set up."""

import contextlib
import ctypes
import os
import platform
import secrets
import signal
import socket
import subprocess
from pathlib import Path

import pytest

from judge.sandbox import PROGRAM_FOLDER, Mode, Stop
from judge.sandbox.dumps import can_stop_piped_dumps

as_both = pytest.mark.parametrize("tool", [False, True], ids=["program", "compiler"])
_PR_SET_PTRACER, _ANY_PROCESS = 0x59616D61, ctypes.c_ulong(-1)


def canary(folder):
    path = folder / secrets.token_hex(8)
    path.write_text("canary")
    path.chmod(0o666)
    os.utime(path, (1, 1))
    return path


def state(path):
    if not path.exists():
        return None
    status = path.stat()
    return path.read_text(), status.st_mode, status.st_mtime


def probes_named(mark):
    found = []
    for path in Path("/proc").glob("[0-9]*/cmdline"):
        with contextlib.suppress(OSError):
            if mark.encode() in path.read_bytes():
                found.append(int(path.parent.name))
    return found


@pytest.fixture
def bystander():
    def allow_tracing():
        ctypes.CDLL(None).prctl(_PR_SET_PTRACER, _ANY_PROCESS)

    with subprocess.Popen(
        ["/bin/sleep", "300"], env={"SECRET": "canary"}, preexec_fn=allow_tracing
    ) as process:
        # Popen returns a moment before the kernel has given the new program its environment.
        while b"canary" not in Path(f"/proc/{process.pid}/environ").read_bytes():
            assert process.poll() is None
        yield process.pid
        process.kill()


@as_both
def test_only_the_toolchain_can_be_read(inside, outside, open_folder, tool):
    assert inside("read", canary(open_folder / "toolchain/open"), tool=tool).output == b"canary"
    for folder in (open_folder, open_folder / "toolchain/hidden"):
        path = canary(folder)
        assert outside("read", path)
        for route in (path, f"/proc/self/root{path}", f"/proc/{os.getpid()}/root{path}", f"../../..{path}"):
            assert inside("read", route, tool=tool).output == b""


@as_both
@pytest.mark.parametrize("what", ["append", "truncate", "delete", "rename", "chmod", "utime"])
def test_no_file_outside_can_be_changed(inside, outside, open_folder, tool, what):
    for folder in (open_folder, open_folder / "toolchain/open"):
        path = canary(folder)
        before = state(path)
        inside(what, path, tool=tool)
        assert state(path) == before
        assert outside(what, path)
        assert state(path) != before


@as_both
def test_files_are_made_only_in_the_scratch_folder(inside, outside, open_folder, tool):
    name = secrets.token_hex(8)
    assert inside("create", name, tool=tool).succeeded
    for folder in (open_folder, open_folder / "toolchain/open", "/tmp", "/dev/shm", "..", PROGRAM_FOLDER):
        assert not inside("create", f"{folder}/{name}", tool=tool).succeeded
    assert not inside("link", canary(open_folder), tool=tool).succeeded
    assert outside("create", open_folder / name)
    assert outside("link", canary(open_folder))


def test_the_input_can_be_opened_again_and_mapped_but_not_changed(inside, open_folder):
    path = canary(open_folder)
    before = state(path)
    assert inside("read", "/dev/stdin", stdin=path).output == b"canary"
    assert inside("map-input", 6, stdin=path).output == b"canary"
    assert inside("map-input-to-write", stdin=path).exit_code == 1
    assert not inside("append", "/dev/stdin", stdin=path).succeeded
    assert not inside("truncate", "/proc/self/fd/0", stdin=path).succeeded
    assert state(path) == before


@as_both
def test_no_connection_can_be_opened(inside, outside, open_folder, tool):
    path = open_folder / "toolchain/open" / secrets.token_hex(4)
    with (
        socket.create_server(("127.0.0.1", 0)) as tcp,
        socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as local,
    ):
        local.bind(str(path))
        path.chmod(0o777)
        for place in (tcp.getsockname()[1], path):
            assert not inside("connect", place, tool=tool).succeeded
            assert outside("connect", place)


@as_both
@pytest.mark.parametrize("what", ["signal", "trace", "limit"])
def test_no_other_process_can_be_touched(inside, outside, bystander, tool, what):
    assert not inside(what, bystander, tool=tool).succeeded
    assert outside(what, bystander)


@as_both
def test_no_environment_can_be_read(inside, outside, bystander, tool):
    names = {line.split("=")[0] for line in inside("environment", tool=tool).output.decode().split()}
    assert names == {"PATH", "LANG", "HOME", "TMPDIR"}
    for name in ("environ", "cmdline"):
        assert inside("read", f"/proc/{bystander}/{name}", tool=tool).output == b""
        assert inside("read", f"/proc/1/{name}", tool=tool).output == b""
        assert outside("read", f"/proc/{bystander}/{name}")


@as_both
@pytest.mark.parametrize(
    "what",
    [
        *("shared-memory", "memory-file", "shared-pages"),
        # Their controls need what a container or a distribution may forbid to everyone.
        *(pytest.param(name, marks=pytest.mark.slow) for name in ("keyring", "io-uring", "namespace")),
    ],
)
def test_places_that_hide_memory_or_keep_state_are_closed(inside, outside, tool, what):
    assert inside(what, tool=tool).exit_code == 1
    assert outside(what)


@as_both
def test_nothing_is_inherited_or_left_for_the_next_run(inside, tool):
    assert not inside("descriptors", tool=tool).succeeded
    # Creating fails if the file is still there.
    assert [inside("create", "left", tool=tool).succeeded for _ in range(3)] == [True] * 3


def test_a_program_starts_no_process_and_a_compilers_children_end_with_it(inside, probe):
    mark = f"2 {secrets.token_hex(8)}"
    assert inside("fork", mark).exit_code == 1
    assert inside("fork", mark, tool=True).succeeded
    assert probes_named(mark) == []
    subprocess.run([probe, "fork", mark], check=True)
    survivors = probes_named(mark)
    for pid in survivors:
        os.kill(pid, signal.SIGKILL)
    assert len(survivors) == 2


def test_a_run_is_neither_root_nor_the_first_process(inside):
    uid, pid = map(int, inside("identity").output.split())
    assert (uid != 0, pid != 1) == (True, True)


def test_a_namespace_carries_no_process_number_to_the_next_run(inside, sandbox):
    before = inside("identity").output
    assert inside("spin-threads", 0).succeeded
    assert (inside("identity").output == before) == (sandbox.mode is Mode.NAMESPACES)


@as_both
def test_core_dumps_are_off_for_pipes_too_and_stay_off(inside, outside, tool):
    assert int(inside("dump-limit", tool=tool).output) == can_stop_piped_dumps()
    assert not inside("allow-dump", tool=tool).succeeded
    assert outside("allow-dump")


@as_both
def test_a_program_may_read_its_auxiliary_vector_wherever_the_kernel_offers_that(inside, outside, tool):
    assert inside("auxiliary-vector", tool=tool).succeeded == outside("auxiliary-vector")


def test_disk_cannot_be_filled_with_deleted_files(inside, outside, sandbox):
    # In a tmpfs of its own they count toward the disk limit, and end with the run.
    assert inside("deleted-files", 2).succeeded == (sandbox.mode is Mode.NAMESPACES)
    assert outside("deleted-files", 2)


if platform.machine() == "x86_64":

    def test_calls_of_another_architecture_are_fatal(inside):
        run = inside("other-architecture")
        # A kernel built without 32-bit calls gives SIGSEGV first.
        assert (run.stop, run.signal in (signal.SIGSYS, signal.SIGSEGV)) == (Stop.NONE, True)
