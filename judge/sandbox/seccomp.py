"""Turns the rules of `syscalls` into a BPF program with libseccomp."""

import ctypes
import errno
import functools
import os

from judge.sandbox import syscalls
from judge.sandbox.runs import SandboxError

_ALLOW = 0x7FFF0000
_RETURN_ERRNO = 0x00050000
_KILL_PROCESS = 0x80000000
_ATTRIBUTE_OTHER_ARCHITECTURE = 2
_ATTRIBUTE_OPTIMIZE, _BINARY_TREE = 8, 2
_MASKED_EQUAL = 7


class _Comparison(ctypes.Structure):
    _fields_ = (
        ("argument", ctypes.c_uint),
        ("operator", ctypes.c_int),
        ("mask", ctypes.c_uint64),
        ("value", ctypes.c_uint64),
    )


@functools.cache
def build_filter(*, tool: bool, forks: bool, may_delete: bool) -> bytes:
    try:
        library = ctypes.CDLL("libseccomp.so.2")
    except OSError as error:
        raise SandboxError(f"libseccomp is missing ({error}); install the package libseccomp2") from error
    library.seccomp_init.restype = ctypes.c_void_p
    context = ctypes.c_void_p(library.seccomp_init(_RETURN_ERRNO | errno.ENOSYS))
    try:
        kill = ctypes.c_uint32(_KILL_PROCESS)
        _require(
            library.seccomp_attr_set(context, _ATTRIBUTE_OTHER_ARCHITECTURE, kill), "other architectures"
        )
        # For each run, the kernel tries the filter on every call number. Without the tree, that is slow.
        library.seccomp_attr_set(context, _ATTRIBUTE_OPTIMIZE, _BINARY_TREE)
        for rule in syscalls.rules(tool=tool, forks=forks, may_delete=may_delete):
            _add(library, context, rule)
        with open(os.memfd_create("filter"), "rb") as exported:
            _require(library.seccomp_export_bpf(context, exported.fileno()), "the export")
            exported.seek(0)
            return exported.read()
    finally:
        library.seccomp_release(context)


def _add(library: ctypes.CDLL, context: ctypes.c_void_p, rule: syscalls.Rule) -> None:
    number = library.seccomp_syscall_resolve_name(rule.name.encode())
    # A call that this architecture or this libseccomp lacks stays refused.
    if number < 0:
        return
    action = _ALLOW if rule.result is None else _RETURN_ERRNO | rule.result
    tests = [
        _Comparison(each.index, _MASKED_EQUAL, each.mask, each.value)
        for each in (rule.when, rule.also)
        if each
    ]
    comparisons = (_Comparison * len(tests))(*tests)
    _require(library.seccomp_rule_add_array(context, action, number, len(tests), comparisons), rule.name)


def _require(status: int, subject: str) -> None:
    if status < 0:
        raise SandboxError(f"libseccomp failed on {subject}: {os.strerror(-status)}")
