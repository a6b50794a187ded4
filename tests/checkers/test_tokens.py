from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

import checkers
from checkers import reading
from checkers.contract import Outcome
from tests.checkers.cases import checked
from tests.testdata.tasks import seeded

words = st.lists(st.sampled_from(["a", "A", "ab", "b"]), max_size=6)
gaps = st.sampled_from([" ", "\n", "\r\n", " \t "])


@seeded
@given(start=words, rests=st.tuples(words, words), gap=gaps, chunk=st.integers(1, 9), same=st.booleans())
def test_accepts_exactly_the_same_tokens_in_any_layout(start, rests, gap, chunk, same):
    output, answer = start + rests[0], start + rests[0 if same else 1]
    with mock.patch.object(reading, "CHUNK_BYTES", chunk):
        result = checked("tokens", "", gap + gap.join(output), " ".join(answer) + "\n")
    assert result.outcome is (Outcome.ACCEPTED if output == answer else Outcome.REJECTED)


@pytest.mark.parametrize(
    ("output", "said"),
    [("", "output is empty"), ("1", "value 2 should be “2”"), ("1 2 3", "with “3”"), ("1 02", "is “02”")],
)
def test_a_rejection_names_the_cause_and_its_hint_has_no_values(output, said):
    result = checked("tokens", "", output, "1 2")
    assert said in str(result.message)
    assert result.hint
    assert not result.hint.values


def test_positions_are_counted_across_chunks():
    result = checked("tokens", "", "7  " * 100_000 + "8", "7 " * 100_001)
    assert result.message.values["position"] == 100_001


@pytest.mark.parametrize("name", ["missing", "olympiad", "reading", "../judge", "tokens.check", ""])
def test_only_a_module_with_a_check_function_is_a_checker(name):
    assert checkers.find(name) is None
