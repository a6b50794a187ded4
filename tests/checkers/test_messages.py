import json

from checkers.messages import NOTHING, Message, say

NESTED = say("Robot {robot} goes {direction}.", robot=3, direction=say("left"))


def test_a_message_inside_another_is_translated_too():
    serbian = {"Robot {robot} goes {direction}.": "Робот {robot} иде {direction}.", "left": "лево"}
    assert str(NESTED) == "Robot 3 goes left."
    assert NESTED.render(serbian.__getitem__) == "Робот 3 иде лево."


def test_braces_in_a_value_stay_as_they_are():
    assert str(say("Got {got}.", got="{0.__class__}")) == "Got {0.__class__}."


def test_a_message_survives_json():
    assert Message.from_json(json.loads(json.dumps(NESTED.to_json()))) == NESTED


def test_nothing_is_false_and_is_never_looked_up():
    assert not NOTHING
    assert NOTHING.render({}.__getitem__) == ""
