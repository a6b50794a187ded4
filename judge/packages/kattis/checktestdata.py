"""A `.ctd` validator, as a Python program that has the checktestdata package beside it."""

import functools
import importlib.resources

from judge.languages import Source, find_language

ENDING = ".ctd"

_SCRIPT = "validator.ctd"
# The script is read only here, in the sandbox. It takes no arguments, whatever other validators get.
_STARTER = f"""import os
import sys

from checktestdata.pyctd import main

sys.argv[1:] = [os.path.join(os.path.dirname(os.path.abspath(__file__)), "{_SCRIPT}")]
main()
sys.exit(42)
"""


def validator(name: str, script: str) -> Source:
    return Source(name, find_language("python"), _STARTER, {**_library(), _SCRIPT: script})


@functools.cache
def _library() -> dict[str, str]:
    """No run can see what is installed with the judge, so the package goes along as part of the program."""
    files = sorted(importlib.resources.files("checktestdata").iterdir(), key=lambda file: file.name)
    return {
        f"checktestdata/{file.name}": file.read_text("utf-8") for file in files if file.name.endswith(".py")
    }
