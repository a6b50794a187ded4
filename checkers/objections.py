"""The reasons that the bundled validators give, as messages that can be translated.

A validator runs in the sandbox and prints English. Its line is matched against these templates, which also
serves the copies of it that a database already holds.
"""

import re

from checkers.messages import Message, say

REASONS = (
    say("the input ends too early; expected {expected}"),
    say("the line is too long; expected {expected}"),
    say("the line has a carriage return; lines must end with LF alone"),
    say("the last line must end with a newline"),
    say("the line is empty; expected {expected}"),
    say("too many values; expected {expected}"),
    say("too few values; expected {expected}"),
    say("values must be separated by one space, with none before or after them"),
    say("an extra line after the end of the input"),
    say("{name} must be a whole number written in digits only, not {shown}"),
    say("{name} must be from {low} to {high}, not {value}"),
    say("{name} must not have leading zeros"),
    say("the cell ({x}, {y}) already holds the robot of line {line}"),
    say("K must not be larger than N, but K is {restaurants} and N is {count}"),
    say("building positions must increase, but {position} follows {previous}"),
    say("location positions must increase, but {position} follows {previous}"),
    say("the position of building {number}"),
    say("the position of location {number}"),
)


def translatable(printed: str) -> Message | str:
    """Any other validator's words stay as they are."""
    for reason in REASONS:
        if found := re.fullmatch(
            re.sub(r"\\{(\w+)\\}", r"(?P<\1>.{1,150}?)", re.escape(reason.template)), printed
        ):
            return Message(
                reason.template, {name: translatable(text) for name, text in found.groupdict().items()}
            )
    return printed
