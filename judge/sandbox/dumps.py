"""Whether the kernel hands a crashed run's memory to a program of the host, such as apport."""

import resource
import subprocess
from pathlib import Path


def can_stop_piped_dumps() -> bool:
    """That takes a core limit of 1, and a hard limit of 0 can be raised only with a capability."""
    if resource.getrlimit(resource.RLIMIT_CORE)[1]:
        return True
    return not subprocess.run(["/bin/sh", "-c", "ulimit -Hc 1"], stderr=subprocess.DEVNULL).returncode


def receiver() -> str:
    """The program or the socket that gets the dumps, if any does. No limit holds for a socket."""
    pattern = Path("/proc/sys/kernel/core_pattern").read_text().strip()
    if pattern.startswith("@") or (pattern.startswith("|") and not can_stop_piped_dumps()):
        return pattern.lstrip("@|").strip().split(" ")[0]
    return ""
