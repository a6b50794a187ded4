"""The comparisons that come with the formats of Petlja, DMOJ and Hydro."""

import io

import pytest

import checkers
from checkers import reading
from checkers.contract import Case, Outcome


@pytest.mark.parametrize(
    ("called", "answer", "right", "wrong"),
    [
        ("decimals", "0.25 7 a", ["0.26 7 a", "0.2412\n7 a"], ["0.27 7 a", "0.25 7.0 a", "x 7 a", "0.25 7"]),
        ("dmoj", "1 2\n3\n", ["\n 1 \t2 \r\n\n3"], ["1 2 3", "1\n2\n3", "1 2\n3\n4", "1 2\n4", ""]),
        (
            "dmoj floats precision=2",
            "100 a\n0\n",
            ["100.9 a\n0.01"],
            ["102 a\n0", "100 a 0", "nan a\n0", "100 b\n0"],
        ),
        ("dmoj floats error_mode=absolute", "100\n", ["100.0000009"], ["100.00001"]),
        ("dmoj floats error_mode=relative", "0.001\n", ["0.0010000009"], ["0.0010001"]),
        ("dmoj identical", "a b\n", ["a b\n"], ["a b", "a  b\n", "a b\n\n"]),
        ("dmoj rstripped", "a b\n", ["a b \n"], [" a b\n", "a b\n\n"]),
        ("dmoj rstripped filter_new_line=true", "a\nb\n", ["a \n\nb"], ["a b"]),
        ("dmoj sorted", "1 2\n3\n3\n", ["3\n1  2\n\n3"], ["2 1\n3\n3", "1 2\n3", "1 2\n3\n3\n3"]),
        ("dmoj sorted split_on=whitespace", "1 2\n3\n", ["3 2\n1"], ["1 2 2"]),
        ("dmoj easy", "Ab c\n", ["cB\na"], ["abcc"]),
        ("hydro", "a b\n\nc\n", ["a b \r\n \nc", "a b\n\nc\n\n"], ["a  b\n\nc", "a b\nc", " a b\n\nc"]),
        ("hydro strict", "a\n", ["a", "a\r\n"], ["a \n", "a\n\n"]),
    ],
)
@pytest.mark.parametrize("chunk", [2, 1 << 16])
def test_what_each_accepts(monkeypatch, called, answer, right, wrong, chunk):
    monkeypatch.setattr(reading, "CHUNK_BYTES", chunk)
    name, *arguments = called.split()

    def outcome(output):
        streams = (io.BytesIO(text.encode()) for text in ("", output, answer))
        return checkers.find(name)(Case(*streams, arguments=tuple(arguments))).outcome

    assert [outcome(each) for each in (answer, *right)] == [Outcome.ACCEPTED] * (1 + len(right))
    assert [outcome(each) for each in wrong] == [Outcome.REJECTED] * len(wrong)
