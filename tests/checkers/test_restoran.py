import pytest
from hypothesis import given
from hypothesis import strategies as st

from checkers.contract import Outcome
from tests.checkers.cases import checked
from tests.testdata.tasks import SMALL_INPUTS, as_text, brute_force, rows, seeded

SAMPLE = "2 2 3\n1\n4\n7\n2\n5\n6\n"


@seeded
@given(text=SMALL_INPUTS["restoran"], strict=st.booleans(), data=st.data())
def test_agrees_with_the_brute_force(text, strict, data):
    optimal = brute_force("restoran", "every_answer")(text)
    _, restaurants, count = rows(text)[0]
    any_choice = st.permutations(range(1, count + 1)).map(lambda numbers: numbers[:restaurants])
    any_numbers = st.lists(st.integers(0, count + 1), max_size=restaurants + 1)
    choice = tuple(data.draw(st.sampled_from(optimal) | any_choice | any_numbers))
    best, preferred = tuple(sorted(choice)) in optimal, choice == optimal[0]

    result = checked("restoran", text, as_text(choice), as_text(optimal[0]), strict=strict)
    assert result.outcome is (Outcome.ACCEPTED if (preferred if strict else best) else Outcome.REJECTED)
    assert ("not the preferred" in str(result.message)) == (best and not preferred)


@pytest.mark.parametrize(
    ("output", "said"),
    [
        ("2 3", "serves is 2, but 3 is possible, with this choice: 1 2."),
        ("1 1", "location 1 twice"),
        ("1", "too few locations: 1 instead of 2"),
        ("1 2 3", "goes on after"),
        ("0 1", "“0” is not the number of a location"),
        ("2 5", "numbered from 1 to 3"),
        ("1.0 2", "“1.0” is not the number"),
        ("", "output is empty"),
    ],
)
def test_a_rejection_names_the_cause(output, said):
    result = checked("restoran", SAMPLE, output, "1\n2\n")
    assert result.outcome is Outcome.REJECTED
    assert said in str(result.message)


@pytest.mark.parametrize(
    ("text", "answer"),
    [(SAMPLE, "2 3"), (SAMPLE, "1 1"), ("1 2 1\n1\n1\n", "1 2"), ("2 2 3\n1\n4\n7\n2\n6\n5\n", "1 2")],
)
def test_a_beaten_reference_or_faulty_data_is_the_judges_fault(text, answer):
    assert checked("restoran", text, "1 2", answer).outcome is Outcome.JURY_FAULT


def test_only_the_strict_rule_needs_a_preferred_reference():
    assert checked("restoran", SAMPLE, "1 2", "1 3").outcome is Outcome.ACCEPTED
    assert checked("restoran", SAMPLE, "1 2", "1 3", strict=True).outcome is Outcome.JURY_FAULT
