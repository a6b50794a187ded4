"""Figures in PDF, as pictures that a browser shows.

A PDF is untrusted input for a native library, so PDFium reads it only in the sandbox.
"""

import dataclasses
import functools
import importlib.util
from dataclasses import dataclass
from pathlib import Path

from checkers.messages import say
from judge.engine import Engine
from judge.errors import InputError, JudgeError
from judge.languages import Source, find_language
from judge.sandbox import MIB, Limits, Stop
from judge.text import readable

LARGEST_PDF = 32 * MIB
# Readers look this far for the mark, as some programs write a few bytes before it.
PDF_START = 1024

_LIMITS = Limits(cpu_seconds=10, wall_seconds=30, memory_bytes=512 * MIB, output_bytes=16 * MIB)
_PAINTER = Path(__file__).with_name("figure_painter.py")
_LIBRARY = ("pypdfium2", "pypdfium2_raw", "pypdfium2_cfg")


@dataclass(frozen=True)
class Figure:
    """`png` shows the first of the `pages`."""

    png: bytes
    pages: int


def is_pdf(start: bytes) -> bool:
    """`start` is a file's content, or at least its first PDF_START bytes."""
    return b"%PDF-" in start[:PDF_START]


def draw(engine: Engine, pdf: bytes, name: str) -> Figure:
    """Raises InputError if the file is damaged or too heavy. `name` is for that message."""
    if not is_pdf(pdf):
        raise InputError(say("{name} is not a PDF file.", name=name))
    if len(pdf) > LARGEST_PDF:
        raise InputError(say("{name} is larger than {most} bytes.", name=name, most=LARGEST_PDF))
    painter = engine.compile(Source(_PAINTER.name, find_language("python"), _PAINTER.read_text()))
    if not painter.program:
        raise JudgeError(f"{_PAINTER.name} does not compile: {painter.output}")
    program = dataclasses.replace(painter.program, files={**painter.program.files, **_library()})
    with engine.run(program, _LIMITS, pdf) as run:
        if run.stop is not Stop.NONE:
            raise InputError(say("{name} takes too much time or memory to draw.", name=name))
        pages, _, png = run.output.read().partition(b"\n")
        if not run.succeeded or not pages.isdigit():
            error = readable(run.errors, 200, keep_end=True).strip().rpartition("\n")[2]
            raise InputError(say("{name} cannot be read: {error}", name=name, error=error or "PDFium"))
    return Figure(png, int(pages[:9]))


@functools.cache
def _library() -> dict[str, bytes]:
    """No run can see what is installed with the judge, so the library goes along as part of the program."""
    found = filter(None, map(importlib.util.find_spec, _LIBRARY))
    folders = [Path(spec.origin).parent for spec in found if spec.origin]
    return {
        str(path.relative_to(folder.parent)): path.read_bytes()
        for folder in folders
        for path in folder.rglob("*")
        if path.is_file() and path.suffix != ".pyc"
    }
