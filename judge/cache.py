"""A folder of things that can be made again: generated tests, compiled programs, self-test results."""

import contextlib
import hashlib
import os
import secrets
import shutil
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

# Part of every key. Change it when a change to the engine makes old entries wrong.
_LAYOUT = b"1"


def digest(*parts: str | bytes) -> str:
    hashed = hashlib.sha256(_LAYOUT)
    for part in parts:
        encoded = part.encode(errors="surrogateescape") if isinstance(part, str) else part
        hashed.update(b"%d:%b" % (len(encoded), encoded))
    return hashed.hexdigest()


class Cache:
    """Safe to share between processes: an entry appears whole, by a rename."""

    def __init__(self, root: Path) -> None:
        root.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.root = root.resolve()
        # Landlock lets a run learn the size of a file whose path it knows, and an answer's size is a hint.
        pointer = self.root / "current"
        if not (pointer.exists() and pointer.read_text()):
            self._publish(pointer, secrets.token_hex(16).encode())
        self._private = self.root / pointer.read_text()

    def path(self, kind: str, key: str, *, seen_by_runs: bool = False) -> Path:
        folder = (self.root if seen_by_runs else self._private) / kind
        folder.mkdir(parents=True, exist_ok=True)
        return folder / key

    def read(self, kind: str, key: str) -> bytes | None:
        path = self.path(kind, key)
        try:
            os.utime(path)
            return path.read_bytes()
        except FileNotFoundError:
            return None

    def write(self, kind: str, key: str, content: bytes) -> None:
        self._publish(self.path(kind, key), content)

    def entry(self, kind: str, key: str, make: Callable[[Path], None], *, seen_by_runs: bool = False) -> Path:
        """The entry's path. If it is missing, `make` first creates a file or a folder at the path it gets."""
        path = self.path(kind, key, seen_by_runs=seen_by_runs)
        if not path.exists():
            with self.temporary() as folder:
                make(folder / key)
                _flush(folder / key)
                try:
                    (folder / key).rename(path)
                except OSError:
                    if not path.exists():
                        raise
        return path

    def temporary(self) -> contextlib.AbstractContextManager[Path]:
        return _temporary_folder(self.path("temporary", ""))

    def trim(self, kind: str, most_bytes: int) -> None:
        """Drops the least recently read files of a kind."""
        with contextlib.suppress(FileNotFoundError):
            files = [(entry.stat(), entry.path) for entry in os.scandir(self.path(kind, ""))]
            for status, path in sorted(files, key=lambda file: -file[0].st_mtime):
                most_bytes -= status.st_size
                if most_bytes < 0:
                    os.unlink(path)

    def _publish(self, path: Path, content: bytes) -> None:
        with _temporary_folder(self.root) as folder:
            (folder / "entry").write_bytes(content)
            (folder / "entry").replace(path)


@contextlib.contextmanager
def _temporary_folder(parent: Path) -> Iterator[Path]:
    folder = Path(tempfile.mkdtemp(dir=parent))
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _flush(path: Path) -> None:
    """After a power cut, a test that is there but empty would give wrong verdicts for ever."""
    for file in (path, *path.rglob("*")):
        descriptor = os.open(file, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
