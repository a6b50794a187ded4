from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from checkers import reading
from checkers.contract import Outcome
from tests.checkers.cases import checked
from tests.testdata.tasks import seeded

gaps = st.text(" \t\r\n\f", max_size=3)


def lines_of(text):
    return [line.split() for line in text.rstrip().split("\n")]


@seeded
@given(pieces=st.lists(st.tuples(gaps, gaps, st.booleans()), max_size=5), chunk=st.integers(1, 6))
def test_accepts_exactly_the_same_tokens_on_the_same_lines(pieces, chunk):
    output = "a".join(own for own, _, _ in pieces)
    answer = "a".join(f"{own} " if alike and own else other for own, other, alike in pieces)
    with mock.patch.object(reading, "CHUNK_BYTES", chunk):
        result = checked("lines", "", output, answer)
    assert (result.outcome is Outcome.ACCEPTED) == (lines_of(output) == lines_of(answer))


@pytest.mark.parametrize(
    ("output", "said"),
    [("1 2 3", "split into lines"), ("\n1 2\n3", "split into lines"), ("1 2\n4", "is “4”"), ("", "is empty")],
)
def test_a_rejection_names_the_cause(output, said):
    assert said in str(checked("lines", "", output, "1 2\n3\n").message)


def test_spaces_and_blank_lines_at_the_end_do_not_count():
    assert checked("lines", "", " 1\t 2 \r\n3\n\n \n", "1 2\n3").outcome is Outcome.ACCEPTED
