"""The files of a package that is being made, and their way into a zip."""

import posixpath
import re
import shutil
import stat
import unicodedata
import zipfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from checkers.messages import Message, say
from judge.languages.source import content_of

# Not every tool unpacks links, so tests that groups share are copied, until that gets large.
_MOST_REPEATED_BYTES = 128 << 20
_SCRIPTS = ("build", "run")


@dataclass
class Package:
    """A file is its text, or the path to copy it from."""

    files: dict[str, str | Path] = field(default_factory=dict)
    notes: list[Message] = field(default_factory=list)
    _reserved: set[str] = field(default_factory=set)

    def reserve(self, folder: str, wanted: str) -> str:
        """A path in `folder` that the format allows and nothing else has."""
        stem, ending = posixpath.splitext(allowed_name(wanted))
        path, number = f"{folder}/{stem}{ending}", 1
        while path.lower() in self._reserved:
            number += 1
            path = f"{folder}/{stem}_{number}{ending}"
        self._reserved.add(path.lower())
        return path

    def write(self, target: IO[bytes], folder: str) -> None:
        links = self._links()
        if links:
            self.notes.append(
                say("Tests that groups share are symbolic links. Unpack with a tool that keeps them.")
            )
        with zipfile.ZipFile(target, "w") as archive:
            for name, content in self.files.items():
                entry = zipfile.ZipInfo(f"{folder}/{name}")
                entry.compress_type = zipfile.ZIP_DEFLATED
                mode = 0o755 if posixpath.basename(name) in _SCRIPTS else 0o644
                entry.external_attr = (stat.S_IFLNK | 0o777 if name in links else stat.S_IFREG | mode) << 16
                content = links.get(name, content)
                if isinstance(content, str):
                    archive.writestr(entry, content_of(content))
                    continue
                entry.file_size = content.stat().st_size
                with open(content, "rb") as original, archive.open(entry, "w") as copy:
                    shutil.copyfileobj(original, copy)

    def _links(self) -> dict[str, str]:
        first: dict[Path, str] = {}
        links, repeated = {}, 0
        for name, content in self.files.items():
            if not isinstance(content, Path) or not name.startswith("data/"):
                continue
            if first.setdefault(content, name) != name:
                links[name] = posixpath.relpath(f"/{first[content]}", posixpath.dirname(f"/{name}"))
                repeated += content.stat().st_size
        return links if repeated > _MOST_REPEATED_BYTES else {}


def allowed_name(name: str) -> str:
    letters = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.sub(r"[^a-zA-Z0-9_.-]+|^[.-]|^$", "_", letters[-100:])
