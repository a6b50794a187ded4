"""With real programs, whose results do not depend on how fast the machine is."""

import pytest

from judge.explaining import explain
from judge.explaining.growth import wording
from tests.judge.explaining import peaks
from tests.judge.explaining.peaks import REFERENCE, first_doing, source

HANGS = first_doing("if (count == 2) for (;;);")
RECURSES = "int down(volatile int n) {\n    return down(n + 1) ^ n;\n}\n" + first_doing("sum += down(0);")
SECRETS = [f"{n}\n{' '.join(str(7 * i % 19 - 9) for i in range(n))}\n" for n in (1, 2, 5, 8, 30, 987)]


@pytest.fixture
def timed(engine, tmp_path):
    def explained(text, **changes):
        problem = peaks.problem(tmp_path, **{"secrets": SECRETS, "time_limit": 0.3} | changes)
        return explain(engine, problem, source(text), too_slow=True)

    return explained


def test_a_program_that_never_ends_gets_the_smallest_such_input(timed):
    found = timed(HANGS, generator=None)
    assert (found.case, found.fault, found.growth.timings) == (None, None, ())
    assert found.growth.input.split()[0] == b"3"
    assert "does not end within 300 ms even on this small input" in str(found.message)


@pytest.mark.slow
def test_an_endless_recursion_gets_its_line(timed):
    found = timed(RECURSES, memory_limit=16, time_limit=5)
    assert "runs out of memory even on this small input" in str(found.message)
    assert (found.fault.line, "goes ever deeper" in str(found.fault.message)) == (2, True)


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes", [{}, {"generator": None}, {"secrets": SECRETS[:1]}], ids=["both", "shape", "generator"]
)
def test_sizes_grow_to_the_bound_and_no_further(timed, changes):
    growth = timed(REFERENCE, time_limit=5, **changes).growth
    sizes = [timing.size for timing in growth.timings]
    assert sizes == sorted(sizes)
    # Not 987, which only a secret test has.
    assert sizes[-1] == (1000 if "secrets" in changes else 990)
    assert all(timing.finished and timing.reference_seconds > 0 for timing in growth.timings)
    assert ("number 1 on line 1" in str(growth.meaning)) == ("secrets" not in changes)


@pytest.mark.slow
def test_a_long_input_is_never_shown(timed):
    growth = timed(first_doing("if (count > 600) for (;;);")).growth
    assert (growth.input, growth.timings[-1].finished) == (None, False)
    assert "still running after 300 ms" in str(growth.message)


@pytest.mark.slow
def test_an_input_that_is_invalid_or_secret_blames_no_one(timed):
    generator = source("import sys; print(sys.argv[1], '\\n---\\n1\\n-9\\n---\\n2\\n1 1')", "generator.py")
    hangs = first_doing("if (number != 1) for (;;);")
    growth = timed(hangs, generator=generator, secrets=["1\n-9\n"]).growth
    assert growth.input is None
    assert all(timing.finished for timing in growth.timings)


def test_without_a_generator_or_a_shape_nothing_is_timed(timed):
    assert timed(HANGS, generator=None, secrets=SECRETS[:1]).message == wording.NO_INPUTS
