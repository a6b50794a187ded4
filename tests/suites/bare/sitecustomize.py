"""Makes this machine look like one that has only what scripts/start requires.

Every Python process that the quick suite starts loads this file by its name, so it imports none of Sudija.
"""

import errno
import functools
import os
import subprocess
import sys
import tempfile

HERE = os.path.dirname(os.path.abspath(__file__))
# Besides Python and what the tests build: a C compiler, and what no Linux is without.
PROGRAMS = {"cc", "gcc", "sh", "sleep", "true", "apt-get", "dnf", "pacman"}
_OWN_FOLDERS = (HERE.removesuffix("tests/suites/bare"), os.path.join(tempfile.gettempdir(), ""))


def _is_python(program):
    return os.path.realpath(program) == os.path.realpath(sys.executable)


def _is_hidden(program):
    path = os.fsdecode(program)
    return not (os.path.basename(path) in PROGRAMS or path.startswith(_OWN_FOLDERS) or _is_python(path))


def _inherited(environment):
    return {**environment, "PYTHONPATH": os.pathsep.join(filter(None, (HERE, environment.get("PYTHONPATH"))))}


def hide_tools(note=lambda program: None):
    """No other program is found or started from now on. `note` is told of each try to start one."""
    access, start = os.access, subprocess.Popen.__init__

    @functools.wraps(access)
    def restricted_access(path, mode, **options):
        if mode & os.X_OK and os.path.isfile(path) and _is_hidden(path):
            return False
        return access(path, mode, **options)

    @functools.wraps(start)
    def restricted_start(self, args, *more, **options):
        program = args if isinstance(args, str | bytes | os.PathLike) else args[0]
        program = options.get("executable") or ("sh" if options.get("shell") else program)
        if _is_hidden(program):
            note(os.fsdecode(program))
            raise FileNotFoundError(errno.ENOENT, "The quick suite may not use", program)
        if _is_python(program) and options.get("env") is not None:
            options["env"] = _inherited(options["env"])
        start(self, args, *more, **options)

    os.access, subprocess.Popen.__init__ = restricted_access, restricted_start
    os.environ.update(_inherited(os.environ))
    sys.modules["libarchive"] = None


if __name__ == "sitecustomize":
    hide_tools()
