"""Packages that a test writes out, file by file."""

import io
import zipfile

import pytest

from judge import packages
from judge.errors import InputError


def load_written(engine, folder, files, name="task"):
    """A file whose content is None is left out."""
    root = folder / name
    for path, content in files.items():
        if content is not None:
            (root / path).parent.mkdir(parents=True, exist_ok=True)
            (root / path).write_bytes(content if isinstance(content, bytes) else content.encode())
    (own := folder / f"{name} as read").mkdir()
    return packages.load(engine, root, name, own)


def refusal(engine, folder, files):
    with pytest.raises(InputError) as caught:
        load_written(engine, folder, files)
    return str(caught.value)


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def doubling(count, pattern="{:02d}"):
    """Tests whose input is their number, and whose answer is twice that."""
    return {
        f"{pattern.format(number)}.{ending}": f"{number * factor}\n"
        for number in range(1, count + 1)
        for ending, factor in (("in", 1), ("out", 2))
    }


def outline(problem):
    return [(group.name, group.points, [test.name for test in group.tests]) for group in problem.groups]


def notes(problem):
    return "\n".join(map(str, problem.notes))
