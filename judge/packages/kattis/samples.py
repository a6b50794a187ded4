"""Samples that differ from the tests behind them. Those tests stay secret, and the statement shows these."""

import re
from collections.abc import Sequence

from checkers.messages import say
from judge.errors import InputError
from judge.packages.kattis.metadata import Metadata
from judge.packages.kattis.package import Package
from judge.packages.kattis.programs import is_text
from judge.packages.members import Member
from judge.packages.public_files import PublicFiles

_SHOWN = {"input": (".in.statement", ".in"), "output": (".ans.statement", ".out", ".ans")}
_DOWNLOADS = (".in.download", ".ans.download")
_OVERRIDES = (".interaction", ".in.statement", ".ans.statement", ".out", *_DOWNLOADS)
_LONGEST_SHOWN = 8 << 10
_MOST_SHOWN = 50


def stand_ins(package: Package, metadata: Metadata, public: PublicFiles) -> str | None:
    """Markdown, or None where the sample tests can be shown as they are."""
    files = package.under("data/sample")
    if metadata.legacy:
        # There, such a file is only something that a run left behind.
        files = {name: member for name, member in files.items() if not name.endswith(".out")}
    if not metadata.interactive and not any(name.endswith(_OVERRIDES) for name in files):
        return None
    endings = (*_OVERRIDES, ".in")
    stems = sorted({name.removesuffix(end) for name in files for end in endings if name.endswith(end)})

    if len(stems) > _MOST_SHOWN:
        raise InputError(say("{name} has more than {most} files.", name="data/sample", most=_MOST_SHOWN))

    def first(stem: str, choices: Sequence[str]) -> Member | None:
        secret = (".in", ".ans") if metadata.interactive else ()
        return next((files[stem + end] for end in choices if stem + end in files and end not in secret), None)

    def shown(member: Member) -> str:
        if member.size <= _LONGEST_SHOWN and is_text(member):
            return _code(package.text(member, constants=False))
        return _link(public.add(member))

    samples: list[str] = []
    for stem in stems:
        kinds = {"interaction": (".interaction",)} if stem + ".interaction" in files else _SHOWN
        parts = [
            f"**Sample {kind} {len(samples) + 1}**\n\n{shown(member)}"
            for kind, choices in kinds.items()
            if (member := first(stem, choices))
        ]
        parts += [_link(public.add(files[stem + end])) for end in _DOWNLOADS if stem + end in files]
        if parts:
            samples.append("\n\n".join(parts))
    return "\n\n".join(samples)


def _link(name: str) -> str:
    return f"[`{name}`]({name})"


def _code(text: str) -> str:
    fence = "`" * max(3, 1 + max(map(len, re.findall(r"`+", text)), default=0))
    # The indentation, which Markdown removes, keeps a line of dashes from being the samples' mark.
    return "\n".join(f" {line}" for line in (fence, *text.removesuffix("\n").split("\n"), fence))
