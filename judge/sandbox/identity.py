"""Which user a run is."""

import os
import stat
from collections.abc import Iterable
from pathlib import Path

NOBODY = 65534
_ORDINARY = 1000
# CAP_DAC_READ_SEARCH and CAP_SETPCAP.
_LENDING_CAPABILITIES = 1 << 2 | 1 << 8


def switches_user() -> bool:
    """Root's runs drop to `nobody`, unless root is only a name for an ordinary user in a user namespace."""
    return os.geteuid() == 0 and all(
        any(first <= NOBODY < first + count for first, count in _ranges(kind)) for kind in ("uid", "gid")
    )


def id_maps() -> list[str]:
    """The user map and the group map of a jail's namespace."""
    if not switches_user():
        return [f"{_ORDINARY} {os.geteuid()} 1", f"{_ORDINARY} {os.getegid()} 1"]
    # All ids, so that the launcher can reach a toolchain in anyone's home folder.
    return [
        "".join(f"{first} {first} {count}\n" for first, count in _ranges(kind)) for kind in ("uid", "gid")
    ]


def is_shut_out(paths: Iterable[Path]) -> bool:
    """Whether runs are `nobody`, and one of `paths` lies in a folder that is closed to that user."""
    return switches_user() and any(
        not parent.stat().st_mode & stat.S_IXOTH for path in paths for parent in path.parents
    )


def can_lend_search_right() -> bool:
    held = int(Path("/proc/self/status").read_text().partition("CapEff:")[2].split()[0], 16)
    return held & _LENDING_CAPABILITIES == _LENDING_CAPABILITIES


def _ranges(kind: str) -> list[tuple[int, int]]:
    try:
        lines = Path(f"/proc/self/{kind}_map").read_text().splitlines()
    except FileNotFoundError:
        return [(0, 2**32 - 1)]
    return [(int(first), int(count)) for first, _, count in map(str.split, lines)]
