"""Builds Landlock rulesets. The launcher applies one to each run."""

import ctypes
import enum
import functools
import os
import stat
import struct
from collections.abc import Iterable
from pathlib import Path

from judge.sandbox.runs import SandboxError

_CREATE_RULESET, _ADD_RULE = 444, 445
_ASK_VERSION = 1
_PATH_BENEATH = 1
_libc = ctypes.CDLL(None, use_errno=True)


class Access(enum.IntEnum):
    EXECUTE = 1 << 0
    WRITE_FILE = 1 << 1
    READ_FILE = 1 << 2
    READ_DIR = 1 << 3
    REMOVE_DIR = 1 << 4
    REMOVE_FILE = 1 << 5
    MAKE_DIR = 1 << 7
    MAKE_REG = 1 << 8
    REFER = 1 << 13
    TRUNCATE = 1 << 14


LIST = Access.READ_DIR
READ = Access.EXECUTE | Access.READ_FILE | Access.READ_DIR
CHANGE_FILE = Access.READ_FILE | Access.WRITE_FILE | Access.TRUNCATE
EVERYTHING = sum(Access)
_ON_FILES = Access.EXECUTE | CHANGE_FILE


@functools.cache
def abi() -> int:
    """0 where the kernel has no Landlock."""
    return max(0, int(_libc.syscall(_CREATE_RULESET, None, ctypes.c_size_t(0), _ASK_VERSION)))


def build_ruleset(grants: Iterable[tuple[Path | int, int]]) -> int:
    """A descriptor that denies all but `grants`, each a path or open folder with the access beneath it."""
    version = abi()
    file_rights = (1 << {1: 13, 2: 14, 3: 15, 4: 15}.get(version, 16)) - 1
    tcp_rights = 0b11 if version >= 4 else 0
    signal_and_socket_scopes = 0b11 if version >= 6 else 0
    attributes = struct.pack("3Q", file_rights, tcp_rights, signal_and_socket_scopes)
    ruleset = int(_libc.syscall(_CREATE_RULESET, attributes, ctypes.c_size_t(len(attributes)), 0))
    _require(ruleset, "a new ruleset")
    try:
        for place, access in grants:
            _grant(ruleset, place, access & file_rights)
    except BaseException:
        os.close(ruleset)
        raise
    return ruleset


def _grant(ruleset: int, place: Path | int, access: int) -> None:
    descriptor = os.dup(place) if isinstance(place, int) else os.open(place, os.O_PATH | os.O_NOFOLLOW)
    try:
        if not stat.S_ISDIR(os.fstat(descriptor).st_mode):
            access &= _ON_FILES
        rule = struct.pack("=Qi", access, descriptor)
        _require(_libc.syscall(_ADD_RULE, ruleset, _PATH_BENEATH, rule, 0), str(place))
    finally:
        os.close(descriptor)


def _require(status: int, subject: str) -> None:
    if status < 0:
        raise SandboxError(f"Landlock refused {subject}: {os.strerror(ctypes.get_errno())}")
