"""Which of the host's files a run sees, as mounts and as Landlock grants."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from judge.sandbox import landlock

# Not /usr as a whole: /usr/src, /usr/local and /usr/share are places where people keep a judge and its data.
_SYSTEM = (
    *("/bin", "/lib", "/lib64", "/usr/bin", "/usr/include", "/usr/lib", "/usr/lib64", "/usr/libexec"),
    *("/etc/alternatives", "/etc/ld.so.cache", "/dev/random", "/dev/urandom"),
)
_NULL = Path("/dev/null")
_STREAM_LINKS = {"fd": "", "stdin": "/0", "stdout": "/1", "stderr": "/2"}


class View:
    def __init__(self, readable: Iterable[Path], hidden: Iterable[Path]) -> None:
        wanted = [path for path in (*map(Path, _SYSTEM), _NULL, *readable) if os.path.exists(path)]
        self.roots = _outermost(path.resolve() for path in wanted)
        self._links = [path for path in _outermost(wanted) if not any(map(path.is_relative_to, self.roots))]
        secrets = (path.resolve() for path in hidden if os.path.exists(path))
        self._hidden = _outermost(path for path in secrets if any(map(path.is_relative_to, self.roots)))

    def mount_plan(self) -> Iterator[str]:
        for root in self.roots:
            yield from ("bind", str(root), str(root))
        for link in self._links:
            yield from ("link", str(link.resolve()), str(link))
        for name, descriptor in _STREAM_LINKS.items():
            yield from ("link", f"/proc/self/fd{descriptor}", f"/dev/{name}")
        for path in self._hidden:
            yield from ("mask", "-", str(path))

    def grants(self, *, masked: bool) -> Iterator[tuple[Path, int]]:
        """`masked` says that the mount plan has covered the hidden paths already."""
        yield _NULL, landlock.CHANGE_FILE
        for root in self.roots:
            yield from _grants_around(root, [] if masked else self._hidden)


def _grants_around(path: Path, hidden: list[Path]) -> Iterator[tuple[Path, int]]:
    """Landlock cannot take back part of a grant, so everything beside a hidden path is granted singly."""
    beneath = [secret for secret in hidden if secret.is_relative_to(path)]
    if not beneath:
        yield path, landlock.READ
    elif path not in beneath:
        yield path, landlock.LIST
        for entry in os.scandir(path):
            if not entry.is_symlink():
                yield from _grants_around(Path(entry), beneath)


def _outermost(paths: Iterable[Path]) -> list[Path]:
    kept: list[Path] = []
    for path in sorted(set(paths)):
        if not kept or not path.is_relative_to(kept[-1]):
            kept.append(path)
    return kept
