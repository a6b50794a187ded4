import functools
import json
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from judge.errors import InputError
from judge.explaining.shapes import answers, correcting, learning, scaling, storing
from judge.explaining.shapes.cutting import Cutter
from judge.explaining.shapes.drawing import drawn
from judge.explaining.shapes.facts import admits
from judge.explaining.shapes.learning import learn
from judge.explaining.shapes.model import Rule, homes, size_of
from judge.explaining.shapes.reading import Reader, lines_of, read
from judge.explaining.shapes.telling import _RULES, in_words, sentences
from judge.explaining.shrinking import Shrinker
from judge.explaining.varying import varied
from tests.judge.explaining.formats import FORMATS, text
from tests.judge.problems import make_test

each_format = pytest.mark.parametrize("name", FORMATS)


@functools.cache
def shape_of(name):
    return learn(FORMATS[name].tests())


def words(shape):
    return [str(sentence) for sentence in in_words(shape)]


@each_format
def test_every_test_has_the_shape(name):
    assert not shape_of(name).doubtful
    assert all(admits(shape_of(name), test) for test in FORMATS[name].tests())


@each_format
def test_drawn_inputs_often_fit_the_shape_and_are_then_valid(name):
    shape, chance = shape_of(name), random.Random(1)
    made = {drawn(shape, size, chance) for size in range(2, 22, 2) for _ in range(12)} - {None}
    fitting = [each for each in made if admits(shape, each)]
    assert len(fitting) >= 40
    assert [each for each in fitting if not FORMATS[name].is_valid(each)] == []


@each_format
def test_a_varied_test_that_keeps_the_shape_is_valid(name):
    chance = random.Random(2)
    made = {varied(test, chance) for test in FORMATS[name].tests()[:8] for _ in range(25)}
    invalid = [each for each in made if not FORMATS[name].is_valid(each)]
    assert invalid
    assert [each for each in invalid if admits(shape_of(name), each)] == []


@each_format
def test_the_shape_alone_shrinks_the_largest_test_to_a_few_items(name):
    shape, tests = shape_of(name), FORMATS[name].tests()
    fits = functools.partial(admits, shape)
    shrinker = Shrinker(max(tests, key=len), fits, fits, lambda: False, Cutter(shape))
    shrinker.shrink()
    assert all(map(FORMATS[name].is_valid, shrinker.steps))
    assert len(shrinker.steps[-1].split()) <= 2 + max(len(test.split()) for test in tests[:3])


@each_format
def test_a_shape_survives_json(name):
    assert storing.from_json(json.loads(json.dumps(storing.to_json(shape_of(name))))) == shape_of(name)


@each_format
def test_an_input_is_drawn_at_the_size_of_the_largest_test(name):
    shape = shape_of(name)
    scale = scaling.scale_of(shape)
    sheet = read(shape, given := scaling.of_size(shape, scale.largest, random.Random(1)))
    assert FORMATS[name].is_valid(given)
    assert size_of(next(sheet.rows(homes(shape.layout)[scale.name]))[scale.name]) == scale.largest


@each_format
def test_any_fact_on_offer_can_be_added_and_dropped(name):
    shape, chance = shape_of(name), random.Random(3)
    for offered in correcting.addable(shape):
        stricter = correcting.with_fact(shape, offered.key)
        assert offered in sentences(stricter)
        given = drawn(stricter, 4, chance) or b""
        assert admits(stricter, given) <= admits(shape, given)
        assert correcting.without(stricter, offered.key) == shape


def test_a_dropped_fact_and_a_wider_range_let_more_inputs_in():
    shape = learn([b"2\n1 5\n", b"3\n2 3 9\n", b"4\n4 6 7 8\n"])
    (key,) = (each.key for each in sentences(shape) if str(each.text) == "The values of C increase.")
    wider = correcting.with_range(shape, "A", "1", " 10")
    assert [admits(each, b"1\n5\n") for each in (shape, wider)] == [False, True]
    assert [admits(each, b"2\n5 4\n") for each in (shape, correcting.without(shape, key))] == [False, True]


@pytest.mark.parametrize(
    ("correct", "arguments", "cause"),
    [
        (correcting.without, ["x"], "does not apply"),
        (correcting.with_fact, ["x"], "does not apply"),
        (correcting.with_range, ["Z", "1", "2"], "does not apply"),
        (correcting.with_range, ["A", "3", "2"], "No value lies"),
        (correcting.with_range, ["A", "1.5", "2"], "not a number that fits"),
    ],
)
def test_a_correction_that_makes_no_sense_is_refused(correct, arguments, cause):
    with pytest.raises(InputError, match=cause):
        correct(shape_of("permutation"), *arguments)


_WORDS = st.sampled_from(
    ["0", "1", "2", "3", "-1", "10", "007", "1.5", "-0", "a", "ab", "é", "1:2", "9" * 30]
)
_INPUTS = st.lists(st.lists(_WORDS, max_size=4), max_size=5).map(text)


@settings(derandomize=True, database=None, deadline=None, max_examples=80)
@given(st.lists(_INPUTS, min_size=1, max_size=3), st.randoms(use_true_random=False))
def test_any_tests_give_no_shape_or_one_that_they_have(tests, chance):
    if shape := learn(tests):
        assert all(admits(shape, test) for test in tests if test.strip())
        assert words(shape)
        admits(shape, drawn(shape, 3, random.Random(chance.random())) or b"")
        cutter = Cutter(shape)
        for place, length in cutter.lengths(tests[0]).items():
            assert length < 2 or list(cutter.without(tests[0], place, range(1)))


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        ("increasing", "The values of D increase."),
        ("increasing", "B is at most A."),
        ("permutation", "The values of C are a permutation of the numbers from 1 up."),
        ("tree_with_queries", "For each c from 0, A − 1 times:"),
        ("tree_with_queries", "The edges (D, E) make a tree of the vertices from 1 to A."),
        ("simple_connected_graph", "The edges (D, E) connect the vertices from 0 to A − 1."),
        ("several_cases", "  A line with C values E[d]."),
        ("walled_maze", "The number of “S” in D is at most 1."),
        ("queries_of_one_width", "Where D is 2: F is at least E."),
    ],
)
def test_the_shape_is_told_in_words(name, sentence):
    assert sentence in words(shape_of(name))


def test_every_rule_has_words():
    assert set(_RULES) == set(Rule)


def test_dropping_a_vertex_mends_the_edges_and_the_count():
    cutter, path = Cutter(shape_of("weighted_tree")), b"4\n1 2 7\n2 3 8\n3 4 9\n"
    (place,) = cutter.lengths(path)
    low = shape_of("weighted_tree").fields["E"].low
    assert list(cutter.without(path, place, range(1, 2)))[-1] == text([[3], [1, 2, low], [2, 3, low]])


def test_dropping_an_item_keeps_a_permutation():
    cutter, given = Cutter(shape_of("permutation")), b"4\n2 4 1 3\n"
    (place,) = cutter.lengths(given)
    assert next(cutter.without(given, place, range(1))) == b"3\n3 1 2\n"


def test_a_list_whose_count_was_not_understood_is_doubtful():
    assert learn([text([[n], range(n * (n + 1) // 2)]) for n in (2, 3, 5, 8)]).doubtful
    assert not learn([text([range(n)]) for n in (2, 3, 5, 8)]).doubtful


def test_numbers_among_words_are_doubtful():
    assert learn([b"3\n1\n2\nadd\n", b"5\n7\n4\nmul\n9\nsub\n"]).doubtful


def test_words_of_one_test_are_no_part_of_the_shape():
    shape = learn([b"2\nadd tomato\ndel potato\n", b"3\ndel pepper\nadd onion\nadd garlic\n"])
    assert "C is one of: add, del." in words(shape)
    assert "tomato" not in repr(shape)


def test_a_large_test_is_skimmed_and_still_widens_the_bounds(tmp_path):
    large = text([[100_000], *([at] for at in range(100_000))])
    texts = ["2\n1\n5\n", "3\n2\n3\n4\n", large.decode()]
    shape = learning.from_tests(make_test(tmp_path, str(at), each, "1\n") for at, each in enumerate(texts))
    assert (shape.fields["A"].high, shape.fields["C"].high) == (100_000, 99_999)
    reader = Reader(lines_of(large), keep=64)
    assert (reader.whole(shape.layout).skimmed, reader.rows_read) == (True, 128)


@pytest.mark.parametrize(
    ("answer", "usual"),
    [
        (b"YES\n120\n", True),
        (b"no", True),
        (b"-1", False),
        (b"impossible", False),
        (b"", False),
        (b"1" * 19, False),
    ],
)
def test_an_answer_unlike_all_the_tests_is_noticed(answer, usual):
    assert answers.is_usual(answers.learned([b"YES\n5\n", b"NO\n", b"YES\n17\n", b"NO\n"]), answer) == usual


def test_the_vertices_are_not_mistaken_for_the_edges_where_those_are_fewer():
    def way_to_the_last(vertices, has_way_back):
        edges = [(each, each + 1) for each in range(1, vertices)] + [(2, 1)] * has_way_back
        return "".join(f"{a} {b}\n" for a, b in [(vertices, len(edges)), *edges]).encode()

    tests = [way_to_the_last(count, back) for count in (2, 3, 5, 9, 30) for back in (0, 1)]
    shape = learn([*tests, b"4 4\n1 2\n2 4\n4 1\n2 1\n"])
    assert all(admits(shape, each) for each in tests)
    assert not admits(shape, b"4 3\n1 2\n2 3\n3 1\n")


def test_an_empty_file_among_the_tests_does_not_loosen_the_shape():
    tests = [b"1\n5\n", b"2\n4 7\n", b"4\n9 1 1 3\n", b"3\n2 8 6\n"]
    assert words(learn([b"", b"\n", *tests])) == words(learn(tests))
