"""Recognises `build` and `run` scripts that only compile, or only start, the program beside them.

Such a program is built like any other, and needs no shell for each test. Other scripts are really run.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from checkers.messages import say
from judge.packages.kattis.package import unsupported

_HERE = re.compile(r"""\$\(dirname (?:-- )?\$0\)|`dirname \$0`|\$\{0%/\*\}""")
_HARMLESS = re.compile(r"#.*|set -[eux]+|chmod (?:[au]?\+x|755) [\w./ -]+|")
_COMPILERS = {"g++": "cpp", "c++": "cpp", "clang++": "cpp", "gcc": "c", "cc": "c", "clang": "c"}
_HARMLESS_FLAG = re.compile(r"-(O\w?|g|s|w|W[a-z][\w=+-]+|std=[\w+]+|static|pipe|pthread|lm|I\.|pedantic)")
_DEFINITION = re.compile(r"-D([A-Za-z_]\w*)(?:=([\w.+-]+))?")
_START = re.compile(r"(?:exec )?(?P<python>(?:python3|pypy3) )?(?:\./)?(?P<file>[\w.-]+) \$(?:@|\{@\}|\*)")


@dataclass
class Recipe:
    """`definitions` are lines to put before each source."""

    language: str
    sources: list[str] = field(default_factory=list)
    definitions: str = ""
    output: str = "a.out"


def recipe(name: str, build: str | None, run: str | None, files: Collection[str]) -> Recipe:
    compiling, starting = _commands(build), _commands(run)
    start = _START.fullmatch(starting[0]) if len(starting) == 1 else None
    if not compiling and start and start["python"] and start["file"] in files:
        return Recipe("python", [start["file"]])
    found = _compilation(compiling[0].split(), files) if len(compiling) == 1 else None
    if found and (found.output == "run" or (start and not start["python"] and start["file"] == found.output)):
        return found
    raise unsupported(name, say("a build or run script that does more than compile or start one program"))


def _commands(script: str | None) -> list[str]:
    lines = (script or "").replace("\\\n", " ").replace('"', "").splitlines()
    commands = (_HERE.sub(".", " ".join(line.split())) for line in lines)
    return [command for command in commands if command != "cd ." and not _HARMLESS.fullmatch(command)]


def _compilation(command: list[str], files: Collection[str]) -> Recipe | None:
    words = (word.removeprefix("./") for word in command[command[0] == "exec" :])
    if not (language := _COMPILERS.get(next(words, ""))):
        return None
    found = Recipe(language)
    for word in words:
        if word == "-o":
            found.output = next(words, "")
        elif word in files:
            found.sources.append(word)
        elif re.fullmatch(r"\*\.\w+", word):
            found.sources += [file for file in files if file.endswith(word[1:]) and "/" not in file]
        elif definition := _DEFINITION.fullmatch(word):
            found.definitions += f"#define {definition[1]} {definition[2] or 1}\n"
        elif not _HARMLESS_FLAG.fullmatch(word):
            return None
    return found if found.sources else None
