import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.ground.locales import LOCALES
from checkers import objections
from judge.jury import JuryProgram
from tests.testdata.tasks import ROOT, SLUGS, SMALL_INPUTS, objection, seeded

FAULTS = [
    ("roboti", b"", "line 1: the input ends too early"),
    ("roboti", b"0\n", "line 1: N must be from 1 to 1000"),
    ("roboti", b"1001\n", "line 1: N must be from 1 to 1000"),
    ("roboti", b"2\n1 1\n", "line 3: the input ends too early"),
    ("roboti", b"1\n0 1\n", "line 2: x must be from 1 to 1000000"),
    ("roboti", b"1\n1 1000001\n", "line 2: y must be from 1 to 1000000"),
    ("roboti", b"1\n-1 1\n", "line 2: x must be from 1"),
    ("roboti", b"3\n1 2\n2 1\n1 2\n", "line 4: the cell (1, 2) already holds the robot of line 2"),
    ("roboti", b"1\n1 1", "line 2: the last line must end with a newline"),
    ("roboti", b"1\n1 1\n\n", "line 3: an extra line"),
    ("roboti", b"1\n\n1 1\n", "line 2: the line is empty"),
    ("roboti", b"1\r\n1 1\r\n", "line 1: the line has a carriage return"),
    ("roboti", b"1\n1  1\n", "line 2: values must be separated by one space"),
    ("roboti", b"1\n1\t1\n", "line 2: values must be separated by one space"),
    ("roboti", b"1 \n1 1\n", "line 1: values must be separated by one space"),
    ("roboti", b"1\n1\n", "line 2: too few values"),
    ("roboti", b"1\n1 1 1\n", "line 2: too many values"),
    ("roboti", b"01\n1 1\n", "line 1: N must not have leading zeros"),
    ("roboti", b"+1\n1 1\n", "line 1: N must be a whole number"),
    ("roboti", b"1_0\n", "line 1: N must be a whole number"),
    ("roboti", b"\xef\xbb\xbf1\n1 1\n", "line 1: N must be a whole number"),
    ("roboti", b"9" * 5000 + b"\n", "line 1: the line is too long"),
    ("load", b"0 1\n1 1\n", "line 1: P must be from 1 to 1000"),
    ("load", b"1001 1\n1 1\n", "line 1: P must be from 1 to 1000"),
    ("load", b"1 1001\n", "line 1: N must be from 1 to 1000"),
    ("load", b"1 1\n1000001 1\n", "line 2: S must be from 1 to 1000000"),
    ("load", b"1 1\n1 1001\n", "line 2: V must be from 1 to 1000"),
    ("load", b"1 1\n1.5 1\n", "line 2: S must be a whole number"),
    ("restoran", b"0 1 1\n1\n1\n", "line 1: R must be from 1 to 2000000"),
    ("restoran", b"2000001 1 1\n1\n1\n", "line 1: R must be from 1 to 2000000"),
    ("restoran", b"1 2 1\n1\n1\n", "line 1: K must not be larger than N"),
    ("restoran", b"1 1 31\n", "line 1: N must be from 1 to 30"),
    ("restoran", b"1 1 2\n5\n5\n1\n2\n", "line 3: building positions must increase"),
    ("restoran", b"1 1 2\n1\n2\n4\n3\n", "line 5: location positions must increase"),
    ("restoran", b"1 1 1\n1\n2000001\n", "line 3: the position of location 1 must be from 1 to 2000000"),
]


@pytest.mark.parametrize(("slug", "data", "start"), FAULTS, ids=[start for _, _, start in FAULTS])
def test_a_fault_is_named_with_its_line(slug, data, start):
    assert objection(slug, data).startswith(start)


def test_every_reason_is_read_in_serbian_and_stays_the_same_in_english():
    for slug, data, _ in FAULTS:
        printed = objection(slug, data).partition(": ")[2]
        reason = objections.translatable(printed)
        assert str(reason) == printed
        assert not re.search(r"[a-z]{2}", re.sub("'.*'", "", LOCALES["sr-Cyrl"].say(reason)))
    assert objections.translatable("n is {odd}") == "n is {odd}"


@pytest.mark.parametrize("slug", SLUGS)
def test_the_samples_are_valid(slug):
    samples = ROOT.glob(f"testdata/{slug}/samples/*.in")
    assert [objection(slug, path.read_bytes()) for path in samples] == [None, None]


@pytest.mark.parametrize("slug", SLUGS)
@seeded
@given(data=st.data(), junk=st.binary(min_size=1, max_size=8))
def test_a_damaged_input_gets_one_printable_line(slug, data, junk):
    valid = data.draw(SMALL_INPUTS[slug]).encode()
    cut = data.draw(st.integers(0, len(valid)))
    damaged = valid[:cut] + junk + valid[cut:]
    assert objection(slug, valid) is None
    if fault := objection(slug, damaged):
        assert re.fullmatch(r"line \d+: [ -~]+", fault)
    else:
        assert junk.isdigit()


@pytest.mark.parametrize("slug", SLUGS)
def test_the_validator_objects_as_a_program_too(engine, bundled_problem, slug, tmp_path):
    (tmp_path / "1.in").write_bytes(b"\xff\n")
    fault = JuryProgram(engine, bundled_problem(slug).validators[0]).objection(tmp_path / "1.in", "1.in")
    assert objection(slug, b"\xff\n").removeprefix("line 1: ") in str(fault)
