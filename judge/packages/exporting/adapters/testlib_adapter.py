"""Runs programs that follow testlib's convention as validators of the ICPC package format."""

import contextlib
import gc
import importlib
import io
import os
import shutil
import sys
import traceback

_VALID, _INVALID, _FAILED = 42, 43, 1
_OK, _WRONG, _BADLY_PRESENTED, _POINTS = 0, 1, 2, 7


def validate(validator: str) -> None:
    code, said = _run(validator, sys.argv[1:])
    sys.stderr.write(said)
    sys.exit(_INVALID if code else _VALID)


def check(scored: bool, interactor: str = "", checker: str = "") -> None:
    given, answer, feedback, *flags = sys.argv[1:]
    # The first flag may be a factor for the points, or say that the test is worth none.
    factor = flags.pop(0) if flags and flags[0] != "--testset" else "1"
    output = os.path.join(feedback, "output")
    with open(output, "wb") as file:
        if not interactor:
            shutil.copyfileobj(sys.stdin.buffer, file)
    points = None
    for program in filter(None, (interactor, checker)):
        code, said = _run(program, [given, output, answer, *flags])
        if code == _POINTS:
            points = said.removeprefix("points").split()[0]
            if float(points) == 0 and factor != "unscored":
                code = _WRONG
        if code not in (_OK, _POINTS):
            break
    os.remove(output)
    with open(os.path.join(feedback, "judgemessage.txt"), "w", encoding="utf-8") as message:
        message.write(said)
    if code in (_WRONG, _BADLY_PRESENTED):
        sys.exit(_INVALID)
    if code not in (_OK, _POINTS) or (points and not scored):
        sys.exit(_FAILED)
    if points:
        with open(os.path.join(feedback, "score.txt"), "w") as score:
            score.write(f"{float(points) * float(factor.replace('unscored', '0')):.9f}")
    sys.exit(_VALID)


def _run(name: str, arguments: list[str]) -> tuple[int, str]:
    """The exit code, and what went to standard error."""
    path = os.path.join(os.path.dirname(os.path.abspath(__file__)), name)
    if not name.endswith(".py"):
        import subprocess

        ended = subprocess.run([path, *arguments], stderr=subprocess.PIPE)
        return ended.returncode, ended.stderr.decode(errors="replace")

    importlib.import_module("older_python").catch_up()
    sys.argv, said, code = [path, *arguments], io.StringIO(), _OK
    scope = {"__name__": "__main__", "__file__": path}
    with contextlib.redirect_stderr(said):
        try:
            with open(path, encoding="utf-8") as source:
                exec(compile(source.read(), path, "exec"), scope)
        except SystemExit as ending:
            if ending.code is None or isinstance(ending.code, int):
                code = ending.code or _OK
            else:
                code = _WRONG
                print(ending.code, file=said)
        except Exception:
            # As the interpreter would end.
            code = _WRONG
            traceback.print_exc()
    # An interactor may leave its report unclosed, and the checker is about to read it.
    gc.collect()
    for value in scope.values():
        if isinstance(value, io.IOBase) and not value.closed and value.writable():
            value.flush()
    return code, said.getvalue()
