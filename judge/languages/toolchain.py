"""Finds where a language's compiler or interpreter really is."""

import glob
import os
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from judge.languages.language import Language
from judge.sandbox import PROGRAM_FOLDER, Command

_OWN_INTERPRETER = "{own_python}"
# Not the whole prefix, which may be a home folder.
_PREFIX_FOLDERS = ("bin", "include", "lib", "lib64", "libexec")


@dataclass(frozen=True)
class Toolchain:
    language: Language
    executable: Path
    readable: tuple[Path, ...]

    def command(self, words: Sequence[str], *, tool: bool = False, **values: object) -> Command:
        values |= {"tool": self.executable, "program": PROGRAM_FOLDER}

        def filled(word: str) -> str:
            return re.sub(r"\{(\w+)\}", lambda match: str(values.get(match[1], match[0])), word)

        environment = {name: filled(value) for name, value in self.language.environment.items()}
        return Command(tuple(map(filled, words)), environment, tool)

    def identity(self) -> str:
        """Changes when the definition changes or the tool is upgraded."""
        status = self.executable.stat()
        return repr((self.language, self.executable, status.st_mtime_ns, status.st_size))


def candidates(language: Language) -> Iterator[Toolchain]:
    """Every installation, best first. Only a self-test can tell which of them work."""
    seen = set()
    for name in language.tool:
        for path in _locations(name):
            executable = path.resolve()
            if executable not in seen and executable.is_file() and os.access(executable, os.X_OK):
                seen.add(executable)
                yield Toolchain(language, executable, _readable(language, executable))


def _locations(name: str) -> Iterator[Path]:
    if name == _OWN_INTERPRETER:
        yield Path(sys.base_prefix, "bin", "python{}.{}".format(*sys.version_info))
    else:
        yield from (
            Path(folder, name) for folder in (*os.get_exec_path(), "/usr/bin") if os.path.isabs(folder)
        )


def _readable(language: Language, executable: Path) -> tuple[Path, ...]:
    prefix = executable.parent.parent
    own = [] if prefix == Path("/usr") else [prefix / folder for folder in _PREFIX_FOLDERS]
    patterns = (pattern.replace("{prefix}", glob.escape(str(prefix))) for pattern in language.readable)
    return (*own, *(Path(path) for pattern in patterns for path in sorted(glob.glob(pattern))))
