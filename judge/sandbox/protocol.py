"""The wire format between the worker and the launcher. launcher/launcher.h is its other half."""

import os
import socket
import struct
from collections.abc import Mapping, Sequence
from typing import IO

from judge.sandbox.runs import Limits, Run, SandboxError, Stop
from judge.sandbox.stacks import stack_bytes

OWN_PID_PLACEHOLDER = 0x7FFFFABC
# What a toolchain may need in landlock mode, and has anyway with namespaces.
EXTRA_SEARCH, EXTRA_OWN_MAPS = 1, 2
# Asks how long the run waited for a CPU.
EXTRA_WAITS = 4

_REQUEST = struct.Struct("13q")
_REPLY = struct.Struct("7q")
_REPLY_BYTES = 64 << 10


def encode_request(
    arguments: Sequence[str],
    environment: Mapping[str, str],
    limits: Limits,
    syscall_filter: bytes,
    core: int,
    extras: int,
    fifo_count: int = 0,
) -> bytes:
    header = _REQUEST.pack(
        round(limits.cpu_seconds * 1e6),
        round(limits.wall_seconds * 1e6),
        limits.memory_bytes // 1024,
        limits.output_bytes,
        limits.disk_bytes,
        limits.tasks,
        stack_bytes(limits),
        core,
        extras,
        len(syscall_filter),
        len(arguments),
        len(environment),
        fifo_count,
    )
    strings = [*arguments, *(f"{name}={value}" for name, value in environment.items())]
    return header + syscall_filter + os.fsencode("\0".join(strings) + "\0")


def abort(control: socket.socket) -> None:
    """A message of one byte ends the run under way, and is ignored if there is none."""
    control.send(b"!")


def receive_folders(control: socket.socket) -> list[int]:
    """The launcher's greeting: its scratch folder, its program folder and its /proc."""
    reply, folders, _, _ = socket.recv_fds(control, _REPLY_BYTES, 3)
    for folder in folders:
        os.set_inheritable(folder, False)
    _raise_failure(reply)
    return folders


def receive_run(control: socket.socket, output: IO[bytes]) -> Run:
    reply = control.recv(_REPLY_BYTES)
    _raise_failure(reply)
    _, stop, status, cpu_us, wall_us, memory_kib, waited_us = _REPLY.unpack_from(reply)
    return Run(
        stop=Stop(stop),
        exit_code=os.WEXITSTATUS(status) if os.WIFEXITED(status) else None,
        signal=os.WTERMSIG(status) if os.WIFSIGNALED(status) else None,
        cpu_seconds=cpu_us / 1e6,
        wall_seconds=wall_us / 1e6,
        memory_kib=memory_kib,
        output=output,
        errors=reply[_REPLY.size :],
        waited_seconds=waited_us / 1e6,
    )


def _raise_failure(reply: bytes) -> None:
    if not reply:
        raise SandboxError("the launcher ended unexpectedly")
    if _REPLY.unpack_from(reply)[0]:
        raise SandboxError(f"the launcher could not {reply[_REPLY.size :].decode(errors='replace')}")
