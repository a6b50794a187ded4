"""A program that brings its own `build` and `run` scripts, as Kattis packages allow."""

from collections.abc import Mapping

from judge.languages import Source, find_language
from judge.languages.source import carried
from judge.text import decode_source

# The path is made absolute, so that a script finds its own folder wherever it goes.
_START = 'exec "$(cd "${0%/*}" && pwd)/run" "$@"\n'
_SCRIPTS = ("build", "run")


def scripted(name: str, files: Mapping[str, bytes]) -> Source:
    """`build` runs once, among the files. `run`, which it may make, is then started with the arguments."""
    library = {path: carried(content) for path, content in files.items()}
    for script in _SCRIPTS:
        # A shell takes a Windows line end for a part of the command.
        if script in files:
            library[script] = decode_source(files[script], f"{name}/{script}")
    return Source(name, find_language("script"), _START, library, forks=True)
