"""What the three tasks' checkers have in common."""

import time
import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st

from checkers.contract import ACCEPTED, Outcome
from tests.checkers.cases import checked
from tests.testdata.tasks import ROOT, SLUGS, seeded

pytestmark = pytest.mark.parametrize("slug", SLUGS)

PIECES = [b" ", b"\n", b"0", b"1", b"2", b"-1", b"L", b"R", b".", b",", b"e", b"{", b"\xff", b"\x00"]
junk = st.binary(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=12).map(b"".join)


def sample(slug):
    return [(ROOT / f"testdata/{slug}/samples/1.{end}").read_bytes() for end in ("in", "out")]


def test_white_space_and_line_ends_do_not_matter(slug):
    text, answer = (b" \t" + each.replace(b"\n", b" \r\n\r\n") for each in sample(slug))
    assert checked(slug, text, b"\n" * 200_000 + answer, answer.strip(), strict=True) == ACCEPTED


@seeded
@given(output=junk, strict=st.booleans())
def test_no_output_is_the_judges_fault_or_reaches_a_hint(slug, output, strict):
    text, answer = sample(slug)
    result = checked(slug, text, output, answer, strict=strict)
    assert result.outcome is not Outcome.JURY_FAULT
    assert result == ACCEPTED or (result.message and result.hint)
    assert str(result.message).isprintable()
    assert not result.hint.values


@seeded
@given(extra=junk, cut=st.integers(0, 25), damaged=st.integers(0, 1), strict=st.booleans())
def test_damaged_test_data_gives_a_result_and_not_an_exception(slug, extra, cut, damaged, strict):
    files = sample(slug)
    output = files[1]
    files[damaged] = files[damaged][:cut] + extra
    result = checked(slug, files[0], output, files[1], strict=strict)
    assert str(result.message).isprintable()
    assert not result.hint.values


@pytest.mark.parametrize("damage", [lambda _: b"", lambda data: data + b"1", lambda data: b"x" + data])
def test_an_unreadable_input_or_answer_is_the_judges_fault(slug, damage):
    text, answer = sample(slug)
    assert checked(slug, damage(text), answer, answer).outcome is Outcome.JURY_FAULT
    assert checked(slug, text, answer, damage(answer)).outcome is Outcome.JURY_FAULT


@pytest.mark.parametrize("unit", [b"00", b"LL", b"1 ", b" \n", b"\xff\x00"])
def test_64_mib_of_junk_takes_little_time_and_memory(slug, unit):
    text, answer = sample(slug)
    output = unit * (32 << 20)
    tracemalloc.start()
    try:
        started = time.process_time()
        result = checked(slug, text, output, answer)
        seconds, (_, peak) = time.process_time() - started, tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert result.outcome is Outcome.REJECTED
    assert len(str(result.message)) < 500
    assert peak < 4 << 20
    assert seconds < 2
