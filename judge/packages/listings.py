"""The lists in a file of settings, and what a package leaves unsaid."""

import io
from collections.abc import Mapping
from pathlib import Path

from checkers.messages import say
from judge.packages.kattis.package import Package
from judge.packages.kattis.settings import Settings
from judge.packages.members import Member


def sections(settings: Settings, key: str) -> list[Settings]:
    """The maps in a list."""
    items = settings.values.get(key) or []
    maps = [item for item in items if isinstance(item, dict)]
    if len(maps) < len(items):
        raise settings.wrong(key, say("a list of maps"))
    return [
        Settings(settings.file, each, f"{settings.prefix}{key}[{at}].") for at, each in enumerate(maps, 1)
    ]


def one_or_more(settings: Settings, key: str) -> list[str]:
    """From a list, or from one text, which may have spaces."""
    value = settings.values.get(key) or []
    items = [value] if isinstance(value, str) else value
    found = [item for item in items if isinstance(item, str) and "\0" not in item]
    if isinstance(value, dict) or len(found) < len(items):
        raise settings.wrong(key, say("a short list of words"))
    return found


def note_time_limit(package: Package, seconds: int) -> None:
    package.note(say("The package gives no time limit, so it is {seconds} s.", seconds=seconds))


def note_memory_limit(package: Package, mebibytes: int) -> None:
    package.note(say("The package gives no memory limit, so it is {memory} MiB.", memory=mebibytes))


def text_member(name: str, text: str) -> Member:
    content = text.encode()
    return Member(name, len(content), lambda: io.BytesIO(content), f"text of {name}")


def attached(members: Mapping[str, Member], folder: Path) -> dict[str, Path]:
    """Copies, as a problem's `attachments`."""
    paths = {name: folder / f"attachment-{number}" for number, name in enumerate(members)}
    for name, path in paths.items():
        members[name].copy_bytes(path)
    return paths
