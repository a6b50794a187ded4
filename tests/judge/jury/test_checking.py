import dataclasses

import pytest

from judge import jury
from judge.languages import Source
from judge.problem import Protocol
from tests.judge.problems import judge_text, one_test_problem


@pytest.mark.parametrize(
    "checker",
    ["1 / 0", "exit(0)", "import os\nos.abort()", "while True: pass", "import time\ntime.sleep(999)"],
)
def test_a_broken_checker_is_tried_twice_and_then_gives_je(engine, tmp_path, monkeypatch, checker):
    limits = dataclasses.replace(jury._CONSULTING_LIMITS, cpu_seconds=0.3, wall_seconds=1)
    monkeypatch.setattr(jury, "_CONSULTING_LIMITS", limits)
    calls, consult = [], jury.JuryProgram.consult
    monkeypatch.setattr(jury.JuryProgram, "consult", lambda *given: calls.append(1) or consult(*given))
    programs = (Source.from_bytes("check.py", checker.encode()),)
    problem = one_test_problem(tmp_path, checker_programs=programs, protocol=Protocol.KATTIS)

    grade = judge_text(engine, problem, "a.py", "print('ok')")
    assert (grade.verdict, grade.score, len(calls)) == ("JE", 0, 2)
    assert "check.py failed" in str(grade.tests[0].message)
    assert "not your mistake" in str(grade.tests[0].hint)
