"""Every WA and RTE solution under reference/ gets a small failing case."""

import pytest

from judge.explaining import explain
from judge.languages import Source
from tests.testdata.tasks import GROUPS, ROOT, inputs, objection, rows, solve

FAILING = sorted(
    path.relative_to(ROOT / "reference").as_posix()
    for folder in ("wrong_answer", "run_time_error")
    for path in ROOT.glob(f"reference/*/{folder}/*.*")
)
# The one fault that needs more than 8.
LARGEST = {"load/wrong_answer/single_precision.c": 200}


@pytest.mark.slow
@pytest.mark.parametrize("name", FAILING)
def test_a_wrong_solution_has_a_small_valid_case_that_is_no_test(engine, bundled_problem, name):
    slug, inner_name = name.split("/", 1)
    source = Source.from_bytes(inner_name, (ROOT / "reference" / name).read_bytes())
    found = explain(engine, bundled_problem(slug), source)
    given = found.case.input.decode()
    assert rows(given)[0][-1] <= LARGEST.get(name, 8)
    assert objection(slug, found.case.input) is None
    assert found.case.expected.decode().strip() == solve(slug, given)
    assert found.case.verdict == ("RTE" if "run_time_error" in name else "WA")
    assert given not in [text for group in GROUPS for text in inputs(slug, group)]
    assert found.picture.startswith("<svg")
