"""ROBOTI: a direction for each robot such that none has another ahead of it, or -1."""

from itertools import pairwise
from typing import IO

from checkers.contract import ACCEPTED, Case, JuryError, Outcome, Result, WrongOutputError, checker
from checkers.messages import Message, say
from checkers.olympiad import LONGEST_TOKEN, Input, expect_end, first_token, read_answer, short_tokens
from checkers.reading import quoted

DIRECTIONS = "LRUD"
IMPOSSIBLE = "-1"

# One hint for a collision and for a false -1, because two would tell whether a secret answer is -1.
_WRONG_PLAN = say("Either two of your robots collide, or you printed -1 although there is a way.")
_WRONG_FORM = say("Print one word with a capital L, R, U or D for each robot, or only -1.")


class _Field:
    def __init__(self, stream: IO[bytes]) -> None:
        numbers = Input(stream)
        count = numbers.integer(1000)
        self.cells = [(numbers.integer(1_000_000), numbers.integer(1_000_000)) for _ in range(count)]
        numbers.end()
        if len(set(self.cells)) < count:
            raise JuryError(say("The test's input has two robots in one cell."))

        # For each robot, the nearest robot in every direction that has one.
        self.ahead: list[dict[str, int]] = [{} for _ in range(count)]
        for line, backwards, forwards in ((1, "L", "R"), (0, "D", "U")):
            order = sorted((cell[line], cell[1 - line], robot) for robot, cell in enumerate(self.cells))
            for (first_line, _, first), (second_line, _, second) in pairwise(order):
                if first_line == second_line:
                    self.ahead[first][forwards], self.ahead[second][backwards] = second, first

        self.blocked = next((robot for robot in range(count) if len(self.ahead[robot]) == 4), None)

    def preferred(self) -> str:
        if self.blocked is not None:
            return IMPOSSIBLE
        return "".join(next(way for way in DIRECTIONS if way not in taken) for taken in self.ahead)

    def read_plan(self, stream: IO[bytes]) -> str:
        """A valid output, or else a rejection."""
        plan = _read_word(stream, len(self.cells))
        if plan == IMPOSSIBLE:
            if self.blocked is None:
                raise WrongOutputError(
                    say(
                        "You printed -1, but every robot has a free direction. One answer is “{plan}”.",
                        plan=quoted(self.preferred().encode()),
                    ),
                    _WRONG_PLAN,
                )
            return plan
        if self.blocked is not None:
            raise WrongOutputError(
                say(
                    "{collision} It is blocked on all four sides, so the answer is -1.",
                    collision=self._collision(self.blocked, plan[self.blocked]),
                ),
                _WRONG_PLAN,
            )
        for robot, way in enumerate(plan):
            if way in self.ahead[robot]:
                raise WrongOutputError(self._collision(robot, way), _WRONG_PLAN)
        return plan

    def _collision(self, robot: int, way: str) -> Message:
        other = self.ahead[robot][way]
        return say(
            "Robot {robot} at {cell} goes {direction} and runs into robot {other} at {other_cell}.",
            robot=robot + 1,
            cell=str(self.cells[robot]),
            direction={"L": say("left"), "R": say("right"), "U": say("up"), "D": say("down")}[way],
            other=other + 1,
            other_cell=str(self.cells[other]),
        )


@checker
def check(case: Case) -> Result:
    field = _Field(case.input)
    preferred = field.preferred()
    if read_answer(field.read_plan, case.answer) != preferred and case.strict:
        raise JuryError(say("The reference answer is not the preferred one, which the strict rule needs."))
    plan = field.read_plan(case.output)
    if plan == preferred:
        return ACCEPTED

    robot = next(robot for robot, way in enumerate(plan) if way != preferred[robot])
    return Result(
        Outcome.REJECTED if case.strict else Outcome.ACCEPTED,
        say(
            "No robots collide, but this is not the preferred answer: robot {robot} has {got}, although "
            "{expected} is free. The order of preference is L, R, U, D.",
            robot=robot + 1,
            got=plan[robot],
            expected=preferred[robot],
        ),
        say("No robots collide, but this is not the preferred answer. Try L first, then R, U and D."),
    )


def _read_word(stream: IO[bytes], count: int) -> str:
    tokens = short_tokens(stream)
    token = first_token(tokens)
    word = token.decode(errors="replace")
    if word == IMPOSSIBLE:
        expect_end(tokens)
        return word
    if word.lstrip(DIRECTIONS) == IMPOSSIBLE:
        raise WrongOutputError(
            say("You printed letters and then -1. Check every robot before you print anything."), _WRONG_FORM
        )
    if len(token) > LONGEST_TOKEN:
        raise WrongOutputError(
            say("Your output is far too long: it should have one letter for each robot."), _WRONG_FORM
        )
    if foreign := word.lstrip(DIRECTIONS):
        raise WrongOutputError(
            say(
                "Character {position} of your output is “{got}”. Use only the Latin capitals L, R, U and D, "
                "or print only -1.",
                position=len(word) - len(foreign) + 1,
                got=quoted(foreign[0].encode()),
            ),
            _WRONG_FORM,
        )
    if len(word) < count and next(tokens, None):
        raise WrongOutputError(
            say("Your output is in several pieces. Print one word, with no spaces or line breaks in it."),
            _WRONG_FORM,
        )
    if len(word) != count:
        raise WrongOutputError(
            say(
                "The length of your answer is {length}, but it must be {count}: one letter for each robot.",
                length=len(word),
                count=count,
            ),
            _WRONG_FORM,
        )
    expect_end(tokens)
    return word
