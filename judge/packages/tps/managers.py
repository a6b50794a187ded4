"""How a Communication task is wired. That has changed over the years, and TPS's settings do not say."""

import dataclasses
import re

from checkers.messages import say
from checkers.reading import parse_real
from judge.problem import Problem

_LONGEST_OUTCOME = 100
_COMMENT = re.compile(r'//.*|/\*(?s:.*?)(?:\*/|\Z)|^[ \t]*# .*|"(?:\\.|[^"\\\n])*"?', re.M)
_REGISTRATION = re.compile(r'registerManager\s*\(\s*"[^"\n]*"\s*,\s*([0-9]{1,4})\s*,')


def opens_fifos(problem: Problem) -> bool:
    """On its standard streams a solution gets at most one argument, so a second one is a FIFO's path."""
    return _reads_argument(problem, 2)


def asks_its_number(problem: Problem) -> bool:
    """Some stubs need it even when they run alone, and others refuse an argument too many."""
    return _reads_argument(problem, 3 if opens_fifos(problem) else 1)


def registered_processes(problem: Problem) -> int | None:
    """As the manager tells the IOI's library."""
    found = problem.interactor and _REGISTRATION.search(problem.interactor.text)
    return int(found[1]) if found else None


def without_idle_checker(problem: Problem) -> Problem:
    """A manager prints either the outcome or a report for the checker, and the answers show which."""
    if not (problem.interactor and problem.checker_programs):
        return problem
    for test in problem.tests():
        with open(test.answer, "rb") as answer:
            words = answer.read(_LONGEST_OUTCOME).split()
        if len(words) > 1 or (words and parse_real(words[0]) is None):
            return problem
    note = say("{name} is not used: the manager gives the outcome.", name=problem.checker_programs[0].name)
    return dataclasses.replace(problem, checker_programs=(), reference=None, notes=(*problem.notes, note))


def _reads_argument(problem: Problem, place: int) -> bool:
    # Java counts its arguments from 0.
    use = re.compile(rf"\b(?:(?:argv|paramstr)\s*[\[(]\s*{place}|args\s*\[\s*{place - 1})\s*[\])]", re.I)
    texts = [grader.files[grader.main] for grader in problem.function_graders.values()]
    texts = texts or [each.source.text for each in problem.solutions]
    return any(use.search(_COMMENT.sub("", text)) for text in texts)
