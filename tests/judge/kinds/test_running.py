import dataclasses

import pytest

from judge.languages import Source, all_languages
from judge.verdicts import Verdict
from tests.judge.problems import judge_text, one_test_problem

PRINT_AND_SPIN = """
#include <stdio.h>
int main(void) {
    int lines, character;
    scanf("%d %d", &lines, &character);
    while (lines--) printf("%c\\n", character);
    for (fflush(stdout);;) continue;
}
"""
ANY_CHECKER = (Source("check.c", all_languages()["c"], "int main(void) {}"),)


@pytest.mark.parametrize(
    ("lines", "character", "answer_lines", "checkers", "verdict"),
    [
        (100_000, "7", 100_000, (), Verdict.TLE),
        (1000, "7", 1, (), Verdict.TLE),
        (100_000, "7", 1, (), Verdict.OLE),
        (100_000, "7", 0, ANY_CHECKER, Verdict.TLE),
        (100_000, " ", 0, ANY_CHECKER, Verdict.OLE),
    ],
)
def test_a_run_out_of_time_is_ole_only_after_far_too_much_output(
    engine, tmp_path, lines, character, answer_lines, checkers, verdict
):
    given, answer = f"{lines} {ord(character)}", "7\n" * answer_lines
    problem = one_test_problem(tmp_path, given, answer, time_limit=0.1, checker_programs=checkers)
    assert judge_text(engine, problem, "a.c", PRINT_AND_SPIN).verdict is verdict


def test_a_test_may_have_arguments_files_and_limits_of_its_own(each_engine, tmp_path):
    problem = one_test_problem(tmp_path, answer="-v ok\n", memory_limit=1)
    group = problem.groups[0]
    (tmp_path / "beside").write_text("ok")
    own = {"arguments": ("-v",), "files": (("data/word", tmp_path / "beside"),)}
    tests = [
        dataclasses.replace(group.tests[0], name=str(mib), memory_limit=mib, **own) for mib in (64, None)
    ]
    problem = dataclasses.replace(problem, groups=(dataclasses.replace(group, tests=tuple(tests)),))
    result = judge_text(
        each_engine, problem, "a.py", "import sys\nprint(sys.argv[1], open('data/word').read())"
    )
    assert [test.verdict for test in result.tests] == ["AC", "MLE"]
