import pytest
from hypothesis import given
from hypothesis import strategies as st

from checkers.contract import Outcome
from tests.checkers.cases import checked
from tests.testdata.tasks import SMALL_INPUTS, brute_force, seeded

ROW = "3\n1 1\n9 1\n5 1\n"
PLUS = "5\n1 2\n2 2\n2 1\n2 3\n3 2\n"


@seeded
@given(text=SMALL_INPUTS["roboti"], strict=st.booleans(), data=st.data())
def test_agrees_with_the_brute_force(text, strict, data):
    valid = brute_force("roboti", "every_answer")(text)
    count = int(text.split()[0])
    output = data.draw(
        st.sampled_from(valid) | st.text("LRUD", min_size=count, max_size=count) | st.just("-1")
    )
    result = checked("roboti", text, output, valid[0], strict=strict)
    assert result.outcome is (
        Outcome.ACCEPTED if output in valid[: 1 if strict else None] else Outcome.REJECTED
    )
    assert ("not the preferred" in str(result.message)) == (output in valid[1:])


@pytest.mark.parametrize(
    ("output", "said"),
    [
        ("LLU", "Robot 2 at (9, 1) goes left and runs into robot 3 at (5, 1)."),
        ("RRU", "Robot 1 at (1, 1) goes right and runs into robot 3 at (5, 1)."),
        ("-1", "every robot has a free direction"),
        ("LR", "is 2, but it must be 3"),
        ("LRUU", "is 4, but it must be 3"),
        pytest.param("L" * 100_000, "far too long", id="endless"),
        ("LrU", "Character 2 of your output is “r”"),
        ("LRД", "Character 3 of your output is “Д”"),
        ("L R U", "in several pieces"),
        ("LR-1", "letters and then -1"),
        ("LRU\nLRU", "goes on after"),
        ("", "output is empty"),
    ],
)
def test_a_rejection_names_the_cause(output, said):
    result = checked("roboti", ROW, output, "LRU")
    assert result.outcome is Outcome.REJECTED
    assert said in str(result.message)


def test_letters_in_place_of_minus_one_name_the_blocked_robot():
    message = str(checked("roboti", PLUS, "LUDUR", "-1").message)
    assert message.startswith("Robot 2 at (2, 2) goes up and runs into robot 4 at (2, 3).")
    assert message.endswith("the answer is -1.")


def test_minus_one_is_printed_once():
    assert checked("roboti", PLUS, "-1\n-1\n", "-1").outcome is Outcome.REJECTED


def test_crossing_paths_do_not_collide():
    assert checked("roboti", "2\n1 2\n2 1\n", "RU", "LL").outcome is Outcome.ACCEPTED


def test_the_hint_does_not_tell_whether_the_answer_is_minus_one():
    false_minus_one, collision = (checked("roboti", ROW, output, "LRU") for output in ("-1", "LLL"))
    assert false_minus_one.hint == collision.hint == checked("roboti", PLUS, "LLLLL", "-1").hint


@pytest.mark.parametrize(
    ("text", "output", "answer"),
    [(ROW, "LRU", "-1"), (ROW, "-1", "-1"), (ROW, "LRU", "LLL"), ("2\n1 1\n1 1\n", "LL", "LL")],
)
def test_faulty_data_is_the_judges_fault(text, output, answer):
    assert checked("roboti", text, output, answer).outcome is Outcome.JURY_FAULT


def test_only_the_strict_rule_needs_a_preferred_reference():
    assert checked("roboti", ROW, "LRU", "DDD").outcome is Outcome.ACCEPTED
    assert checked("roboti", ROW, "LRU", "DDD", strict=True).outcome is Outcome.JURY_FAULT
