import io
import time
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from checkers import olympiad, reading
from checkers.reading import parse_integer, parse_real, quoted
from tests.testdata.tasks import seeded

spaced_bytes = st.lists(st.sampled_from(b"ab\xff\x00\x1c\x85  \t\r\n\x0b\x0c"), max_size=40).map(bytes)


@pytest.mark.parametrize(
    ("module", "read"), [(reading, reading.read_tokens), (olympiad, olympiad.short_tokens)]
)
@seeded
@given(data=spaced_bytes, chunk=st.integers(1, 7))
def test_tokens_do_not_depend_on_where_chunks_end(module, read, data, chunk):
    with mock.patch.object(module, "CHUNK_BYTES", chunk):
        assert list(read(io.BytesIO(data))) == data.split()


@seeded
@given(data=spaced_bytes, chunk=st.integers(1, 7))
def test_no_batch_is_empty(data, chunk):
    with mock.patch.object(reading, "CHUNK_BYTES", chunk):
        assert all(reading.token_batches(io.BytesIO(data)))


@pytest.mark.parametrize("padding", [0, 1, reading.CHUNK_BYTES - 1])
def test_only_an_overlong_token_is_cut_and_then_it_is_no_number(padding):
    longest = b"0" * olympiad.LONGEST_TOKEN
    assert list(olympiad.short_tokens(io.BytesIO(b" " * padding + longest + b" 1"))) == [longest, b"1"]
    (cut,) = olympiad.short_tokens(io.BytesIO(b" " * padding + longest + b"0 1"))
    assert parse_integer(cut) is parse_real(cut) is None


@pytest.mark.parametrize(
    ("token", "value"),
    [(b"0", 0), (b"-0", 0), (b"+7", 7), (b"-12", -12), (b"0" * 30 + b"5", 5), (b"9" * 18, 10**18 - 1)],
)
def test_integers(token, value):
    assert parse_integer(token) == value


@pytest.mark.parametrize("token", ["", "-", "+", "1.0", "1e3", "1_0", "0x1", "--1", "١", "9" * 19, "1\n"])
def test_not_integers(token):
    assert parse_integer(token.encode()) is None


@pytest.mark.parametrize("token", ["4", "4.", ".5", "-0.25", "+1.23457e+08", "2.75E+001", "1.0E7", "1e-999"])
def test_reals(token):
    assert parse_real(token.encode()) == float(token)


@pytest.mark.parametrize("token", ["", ".", "e5", "1e", "nan", "-inf", "1e999", "0x1p3", "1_0", "٤", "27,5"])
def test_not_reals(token):
    assert parse_real(token.encode()) is None


@pytest.mark.parametrize("parse", [parse_integer, parse_real])
def test_a_long_near_number_is_refused_without_backtracking(parse):
    started = time.process_time()
    assert parse(b"0" * (16 << 20) + b"x") is None
    assert time.process_time() - started < 1


def test_quoting_escapes_control_characters_and_shortens():
    assert quoted("шах\x1b[0m".encode()) == "шах\\x1b[0m"
    assert quoted(b"a" * 40) == "a" * 40
    assert quoted("ж".encode() * 41) == "ж" * 40 + "…"


@seeded
@given(st.binary(max_size=300))
def test_anything_quoted_is_printable(token):
    assert quoted(token).isprintable()
