"""What the bundled tasks give to a search for a failing case: assorted inputs, and pictures."""

import pytest
from defusedxml import ElementTree
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.testdata.tasks import SLUGS, SMALL_INPUTS, generate, objection, program, rows, seeded, solve


def picture(slug, text, output):
    draw = program(f"testdata/{slug}/illustrator.py")["draw"]
    return ElementTree.fromstring(
        draw(list(map(int, text.split())), output.split(), solve(slug, text).split())
    )


def words(svg):
    return [each.text for each in svg if each.text and each.tag.endswith("text")]


@pytest.mark.parametrize("size", [*range(1, 9), 14, 30, 100_000])
@pytest.mark.parametrize("slug", SLUGS)
def test_a_size_and_a_seed_give_many_valid_inputs(slug, size):
    for seed in range(5 if size <= 30 else 1):
        texts = generate(slug, f"{size} {seed}").split("---\n")
        assert len(texts) >= 10
        assert {objection(slug, text.encode()) for text in texts} == {None}
        assert {rows(text)[0][-1] for text in texts} == {min(size, 30 if slug == "restoran" else 1000)}


@pytest.mark.parametrize("slug", SLUGS)
@settings(seeded, max_examples=60)
@given(data=st.data(), output=st.text() | st.text("LRUD-0123 <&\n"))
def test_any_output_can_be_drawn(slug, data, output):
    assert words(picture(slug, data.draw(SMALL_INPUTS[slug]), output))


def test_roboti_marks_the_robots_that_collide():
    svg = picture("roboti", "3\n1 1\n5 1\n9 9\n", "RUL")
    discs = [each.get("class") for each in svg if each.tag.endswith("circle")]
    assert discs == ["fill-bad", *["fill-ink"] * 5]


def test_restoran_counts_what_each_choice_serves():
    shown = words(picture("restoran", "4 1 3\n2\n6\n12\n1\n8\n11\n", "3"))
    assert [each for each in shown if "/" in each] == ["1 / 3", "2 / 3"]


def test_load_works_out_the_sum():
    shown = words(picture("load", "4 3\n1 10\n1 20\n2 40\n", "27"))
    assert shown[-3:] == ["110 kB / 4 kB/s", "= 27.5 s", "≠ 27"]
