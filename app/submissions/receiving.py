"""Works out what the files that a contestant sent are: a program, outputs of tests, or both."""

import contextlib
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from app.ground.refusals import RefusalError, TooLargeError
from app.problems import public_files
from app.problems.manifest import Manifest
from checkers.messages import say
from judge.building.sources import MOST_BYTES, is_litter, source_of
from judge.errors import InputError
from judge.kinds.output_names import assign, distinct_names
from judge.languages import MOST_SOURCE_BYTES, Source
from judge.packages.archives import Member, open_members, without_wrapper
from judge.sandbox import MIB
from judge.text import decode_source, display_name

# A file's name as its sender gave it, and its content.
Upload = tuple[str, IO[bytes]]

MOST_FILES = 500

_OTHER_ARCHIVES = (".7z", ".rar", ".tar", ".gz", ".tgz", ".bz2", ".xz")
# A project's folder often holds the compiled program too.
_UNPACKED_PROGRAM_MIB = 8


@dataclass
class Received:
    """`sources` are the files of the `program` as they came, the main one first. `outputs` are by test."""

    program: Source | None = None
    sources: dict[str, bytes] = field(default_factory=dict)
    outputs: dict[str, Member] = field(default_factory=dict)
    unused: list[Member] = field(default_factory=list)


def read_source(file_name: str, content: bytes, language: str | None) -> Source:
    file_name = display_name(file_name)
    if len(content) > MOST_SOURCE_BYTES:
        raise TooLargeError(
            say("{name} is larger than {most} KiB.", name=file_name, most=MOST_SOURCE_BYTES >> 10)
        )
    return Source.from_bytes(file_name, content, language)


@contextlib.contextmanager
def receive(
    manifest: Manifest, uploads: Sequence[Upload], language: str | None, outputs_mib: int
) -> Iterator[Received]:
    """The members can be read until the block ends."""
    takes_outputs = public_files.takes_outputs(manifest)
    if len(uploads) == 1 and not takes_outputs and not _is_zip(uploads[0][0]):
        content = uploads[0][1].read(MOST_SOURCE_BYTES + 1)
        program = read_source(uploads[0][0], content, language)
        yield Received(program, {program.name: content})
        return
    with contextlib.ExitStack() as stack:
        members = _unpacked(stack, uploads, outputs_mib if takes_outputs else _UNPACKED_PROGRAM_MIB)
        code = members
        if takes_outputs:
            code = [
                each for each in members if public_files.takes_program(manifest) and not is_litter(each.name)
            ]
        received = _program(manifest, code, language) if code else Received()
        if others := {each.name: each for each in members if each not in code}:
            taken, unused = assign(distinct_names(manifest.tests), list(others))
            received.outputs = {test: others[name] for test, name in taken.items()}
            received.unused += [others[name] for name in unused]
        for output in received.outputs.values():
            if output.size > manifest.output_limit * MIB:
                raise TooLargeError(
                    say("{name} is larger than {most} MiB.", name=output.name, most=manifest.output_limit)
                )
        yield received


def _program(manifest: Manifest, members: Sequence[Member], language: str | None) -> Received:
    members = without_wrapper(members)
    code = {
        each.name: each.read(MOST_BYTES) for each in members if len(members) == 1 or not is_litter(each.name)
    }
    program = source_of(code, language, manifest.function_graders)
    # The program has its own names for the files, so they are known by their text.
    texts = {name: _text(content) for name, content in code.items()}
    main, *others = (_text(text.encode()) for text in (program.text, *program.library.values()))
    used = [name for name, text in texts.items() if text in (main, *others)]
    used.sort(key=lambda name: texts[name] != main)
    sources = {name: code[name] for name in used}
    return Received(program, sources, unused=[each for each in members if each.name not in sources])


def _text(content: bytes) -> str | None:
    with contextlib.suppress(InputError):
        return decode_source(content, "").lstrip("\N{BYTE ORDER MARK}")
    return None


def _unpacked(stack: contextlib.ExitStack, uploads: Sequence[Upload], most_mib: int) -> list[Member]:
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    members: list[Member] = []
    for number, (given_name, content) in enumerate(uploads):
        name, path = display_name(given_name).lstrip(".") or "file", folder / str(number)
        with open(path, "wb") as copy:
            shutil.copyfileobj(content, copy)
        if _is_zip(name):
            members += _inside(stack, path, name)
        else:
            members.append(Member.of_file(name, path))
        if len(members) > MOST_FILES:
            raise TooLargeError(say("A submission may have at most {most} files.", most=MOST_FILES))
        if sum(each.size for each in members) > most_mib * MIB:
            raise TooLargeError(say("Unpacked, the files are larger than {most} MiB.", most=most_mib))
    if not members:
        raise RefusalError(say("There is no file in what you sent."))
    names = [each.name for each in members]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise RefusalError(say("Two of the files are called {name}.", name=twice))
    return members


def _inside(stack: contextlib.ExitStack, path: Path, name: str) -> list[Member]:
    # Other formats would be unpacked whole before their size is known.
    with open(path, "rb") as archive:
        if archive.read(2) != b"PK":
            raise _not_a_zip(name)
    return stack.enter_context(open_members(path, name))


def _is_zip(name: str) -> bool:
    if name.lower().endswith(_OTHER_ARCHIVES):
        raise _not_a_zip(display_name(name))
    return name.lower().endswith(".zip")


def _not_a_zip(name: str) -> RefusalError:
    return RefusalError(say("{name} is not a zip archive. Pack the files as a zip.", name=name))
