"""What contestants may download, and the templates that they start from."""

from collections.abc import Mapping
from pathlib import Path

from judge.languages import MOST_SOURCE_BYTES, all_languages
from judge.packages.kattis.includes import RUNTIMES
from judge.packages.kattis.package import Package
from judge.packages.kattis.programs import language_coded, language_of_file
from judge.packages.members import Member


def read_attachments(package: Package, folder: Path, *, samples_shown: bool) -> dict[str, Path]:
    members = package.under("attachments")
    if samples_shown:
        samples = package.under("data/sample").items()
        members |= {f"samples/{name}": member for name, member in samples if ".files/" in name}
    copies: dict[str, Path] = {}
    for member in members.values():
        if member.identity not in copies:
            member.copy_bytes(copies.setdefault(member.identity, folder / f"attached-{len(copies)}"))
    return {name: copies[member.identity] for name, member in members.items()}


def read_templates(package: Package) -> dict[str, str]:
    """An editor holds one file, so a template of several stays a download."""
    folders = package.entries("attachments/templates")
    own = {
        language.id: files
        for path, files in folders.items()
        if (language := language_coded(path.rpartition("/")[2]))
    }
    default: Mapping[str, Member] = folders.get("attachments/templates/default", {})
    templates = {}
    for language in all_languages().values():
        files = own.get(language.id, default)
        sources = [member for name, member in files.items() if language_of_file(name) == language]
        if len(sources) == 1 and sources[0].size <= MOST_SOURCE_BYTES:
            for each in filter(None, (language.id, RUNTIMES.get(language.id))):
                templates[each] = package.text(sources[0])
    return templates
