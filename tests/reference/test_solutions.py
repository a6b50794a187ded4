"""Every solution under reference/, judged in the sandbox on the real tests."""

import dataclasses

import pytest

from judge.grading import grade
from judge.languages import Source
from judge.verdicts import Verdict
from tests.testdata.tasks import GROUPS, ROOT, SLUGS

WRONG = {"wrong_answer": Verdict.WA, "time_limit_exceeded": Verdict.TLE, "run_time_error": Verdict.RTE}
# Faults that small inputs cannot show, with the groups that these solutions therefore pass.
SIZE_BOUND = {
    "load/wrong_answer/single_precision.c": ["small"],
    "restoran/time_limit_exceeded/every_choice.cpp": ["small", "medium"],
}


def solutions(*folders):
    paths = (path for folder in folders for path in ROOT.glob(f"reference/*/{folder}/*.*"))
    return sorted(path.relative_to(ROOT / "reference").as_posix() for path in paths)


@pytest.fixture
def judged(engine, bundled_problem):
    def judge(name, *, strict):
        slug, inner_name = name.split("/", 1)
        source = Source.from_bytes(inner_name, (ROOT / "reference" / name).read_bytes())
        return grade(engine, dataclasses.replace(bundled_problem(slug), strict=strict), source)

    return judge


@pytest.mark.parametrize("name", solutions("accepted"))
def test_a_right_solution_passes_the_strict_rule(judged, name):
    result = judged(name, strict=True)
    assert (result.verdict, result.score) == (Verdict.AC, 100)


@pytest.mark.slow
@pytest.mark.parametrize("name", solutions("accepted_by_default"))
def test_another_right_answer_gets_all_by_default_and_nothing_when_strict(judged, name):
    by_default, strict = judged(name, strict=False), judged(name, strict=True)
    assert (by_default.verdict, by_default.score) == (Verdict.AC, 100)
    assert any("not the preferred answer" in str(test.hint) for test in by_default.tests)
    assert (strict.verdict, strict.score) == (Verdict.WA, 0)


@pytest.mark.slow
@pytest.mark.parametrize("name", solutions(*WRONG))
def test_a_wrong_solution_fails_every_group_that_can_show_its_fault(judged, name):
    result = judged(name, strict=False)
    assert result.verdict is WRONG[name.split("/")[1]]
    assert [group for group in GROUPS if result.verdict_of(group) is Verdict.AC] == SIZE_BOUND.get(name, [])


@pytest.mark.parametrize("slug", SLUGS)
def test_a_task_has_at_least_five_wrong_solutions(slug):
    assert sum(name.startswith(f"{slug}/") for name in solutions(*WRONG)) >= 5
