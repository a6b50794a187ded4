"""A picture of a failing case, drawn by the problem's illustrator: `ILLUSTRATOR input output answer`."""

from defusedxml import ElementTree

from judge.engine import Engine
from judge.errors import JudgeError
from judge.explaining.examining import FailingCase
from judge.jury import JuryProgram
from judge.problem import Problem

_MOST_BYTES = 256 << 10


def draw(engine: Engine, problem: Problem, case: FailingCase) -> str | None:
    """SVG, which may hold anything: show it only as an image. A case is worth showing without one."""
    if problem.illustrator is None:
        return None
    files = {"input": case.input, "output": case.output, "answer": case.expected}
    try:
        with JuryProgram(engine, problem.illustrator).consult(list(files), files, b"") as run:
            printed = run.output.read(_MOST_BYTES + 1)
        if not run.succeeded or len(printed) > _MOST_BYTES:
            return None
        picture = printed.decode().strip()
        return picture if ElementTree.fromstring(picture).tag == "{http://www.w3.org/2000/svg}svg" else None
    except (JudgeError, ElementTree.ParseError, ValueError):
        return None
