import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from judge import text
from judge.errors import InputError

LINES = st.lists(st.text("0123456789 abжš", min_size=1), min_size=1)


def normalized(content):
    copy = io.BytesIO()
    text.copy_normalized(io.BytesIO(content), copy, "a.in")
    return copy.getvalue()


@settings(derandomize=True, database=None, deadline=None)
@given(
    LINES,
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.booleans(),
)
def test_every_way_of_saving_gives_the_same_text(lines, encoding, newline, ends_with_newline):
    content = (newline.join(lines) + newline * ends_with_newline).encode(encoding)
    assert normalized(content).decode() == "\n".join(lines) + "\n"
    assert text.decode_source(content, "a.c").removesuffix("\n") == "\n".join(lines)


@pytest.mark.parametrize("offset", range(-2, 3))
def test_a_line_end_may_fall_between_two_chunks(offset):
    line = b"x" * (65535 + offset)
    assert normalized(line + b"\r\ny\r\n") == line + b"\ny\n"


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"", b""),
        (b"1\r\n\x1a", b"1\n"),
        (b"\xe8\xff \n\n", b"\xe8\xff \n\n"),
        ("12\n".encode("utf-16-be"), b"12\n"),
    ],
)
def test_data_is_otherwise_left_alone(content, expected):
    assert normalized(content) == expected


def test_cut_off_utf16_is_refused():
    with pytest.raises(InputError, match="is cut off"):
        normalized("123".encode("utf-16")[:-1])


@pytest.mark.parametrize(
    ("comment", "encoding"),
    [("učitaj niz", "cp1250"), ("ćošak", "cp1250"), ("низ", "cp1251"), (r"\nДА", "cp1251")],
)
def test_one_comment_is_enough_to_tell_the_code_page(comment, encoding):
    source = f"int main() {{}} // {comment}"
    assert text.decode_source(source.encode(encoding), "a.c") == source
