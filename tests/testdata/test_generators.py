import hashlib
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.testdata.tasks import GROUPS, SLUGS, generate, groups, inputs, objection, program, rows, seeded

# A change here changes the tests of every installation.
DIGESTS = {
    "load": "bd53d19ad8cf039709b2ea011472fb2ff7d1afcae21ae576715980c4f0c7cd23",
    "restoran": "283a577199f66d6a7472e00e7dd57b0abcf5cfbac2e38663d044230385ab3693",
    "roboti": "d5c27f5e00f64d02c225e0246a6ee1c72409f690ca0b6202a649cf1903a871c2",
}


def shapes(slug):
    return list(program(f"testdata/{slug}/generator.py")["SHAPES"])


def test_random_numbers_are_those_of_splitmix64():
    rng = program("testdata/library/splitmix.py")["SplitMix"](0)
    assert [rng.word() for _ in range(3)] == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4, 0x06C45D188009454F]


@pytest.mark.parametrize("slug", SLUGS)
def test_the_tests_are_the_same_everywhere(slug):
    text = "".join(text for group in GROUPS for text in inputs(slug, group))
    assert hashlib.sha256(text.encode()).hexdigest() == DIGESTS[slug]


@pytest.mark.parametrize("slug", SLUGS)
def test_there_are_enough_different_tests_for_100_points(slug):
    texts = [text for group in GROUPS for text in inputs(slug, group)]
    assert len(set(texts)) == len(texts) >= 30
    assert list(groups(slug)) == GROUPS
    assert sum(group["points"] for group in groups(slug).values()) == 100


@pytest.mark.parametrize("group", GROUPS)
@pytest.mark.parametrize("slug", SLUGS)
def test_a_group_is_valid_and_reaches_both_ends_of_its_range(slug, group):
    bound = int(groups(slug)[group]["description"]["en"].removeprefix("N ≤ "))
    sizes = [rows(text)[0][-1] for text in inputs(slug, group)]
    assert (min(sizes), max(sizes)) == (1, bound)
    assert {objection(slug, text.encode()) for text in inputs(slug, group)} == {None}


@pytest.mark.parametrize("slug", SLUGS)
@seeded
@given(seed=st.integers(), size=st.integers(1, 30), data=st.data())
def test_any_shape_seed_and_size_give_a_valid_input(slug, seed, size, data):
    text = generate(slug, f"{data.draw(st.sampled_from(shapes(slug)))} {seed} {size}")
    assert objection(slug, text.encode()) is None
    assert rows(text)[0][-1] == size


@pytest.mark.parametrize("size", [1, 2, 3, 4, 5, 5000])
@pytest.mark.parametrize("slug", SLUGS)
def test_every_shape_works_at_the_extreme_sizes(slug, size):
    assert {objection(slug, generate(slug, f"{shape} 7 {size}").encode()) for shape in shapes(slug)} == {None}


@pytest.mark.parametrize("arguments", ["", "nothing 1 1", "random x 1", "random 1 0", "random 1 5 a b c d e"])
@pytest.mark.parametrize("slug", SLUGS)
def test_bad_arguments_print_the_usage(slug, arguments, monkeypatch, capsys):
    generator = program(f"testdata/{slug}/generator.py")
    monkeypatch.setattr(sys, "argv", ["generator.py", *arguments.split()])
    with pytest.raises(SystemExit) as stopped:
        generator["run"](generator["generate"])
    assert stopped.value.code == 2
    assert capsys.readouterr().err.startswith("usage: generator.py SHAPE SEED SIZE")
