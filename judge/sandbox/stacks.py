"""How far a run's stack may reach. Only the part that it touches counts as memory."""

import functools
import math
import os
import resource
from pathlib import Path

from judge.sandbox.runs import MIB, Limits

# Not unlimited, because glibc takes this limit as each new thread's stack size, and 2 MiB if there is none.
_ROOMY_BYTES = 4096 * MIB
_STRICT_OVERCOMMIT = "2"


def stack_bytes(limits: Limits) -> int:
    if limits.stack_bytes:
        return int(min(limits.stack_bytes, largest_stack()))
    return max(limits.memory_bytes, _roomy_stack())


def largest_stack() -> float:
    hard_limit = resource.getrlimit(resource.RLIMIT_STACK)[1]
    return math.inf if hard_limit == resource.RLIM_INFINITY else hard_limit


def machine_bytes() -> int:
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


@functools.cache
def _roomy_stack() -> int:
    """The kernel refuses a thread's stack that is larger than the machine; if strict, it adds them all up."""
    policy = Path("/proc/sys/vm/overcommit_memory")
    if policy.exists() and policy.read_text().strip() == _STRICT_OVERCOMMIT:
        return 0
    return int(min(_ROOMY_BYTES, machine_bytes() // 2 // MIB * MIB, largest_stack()))
