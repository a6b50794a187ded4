"""What the text of a testlib checker or interactor tells about how it scores."""

import re

from judge.languages import Source
from judge.problem import Problem, Protocol

_POINTS = re.compile(r"""\bquitp\s*\(|\b_points\b|["']points\b""")
_PARTIAL_CODE = re.compile(r"\bquit\w*\s*\(\s*_pc\s*\(")


def gives_points(problem: Problem) -> bool:
    programs = filter(None, (*problem.checker_programs, problem.interactor))
    return problem.protocol is Protocol.TESTLIB and any(_POINTS.search(each.text) for each in programs)


def uses_partial_codes(source: Source) -> bool:
    return bool(_PARTIAL_CODE.search(source.text))
