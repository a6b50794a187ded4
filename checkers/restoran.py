"""RESTORAN: K different locations that serve as many buildings as the reference answer does."""

from itertools import chain, islice, pairwise
from typing import IO

from checkers.contract import ACCEPTED, Case, JuryError, Outcome, Result, WrongOutputError, checker
from checkers.messages import say
from checkers.olympiad import Input, expect_end, first_token, read_answer, short_tokens
from checkers.reading import parse_integer, quoted


class _Street:
    def __init__(self, stream: IO[bytes]) -> None:
        numbers = Input(stream)
        self.reach = numbers.integer(2_000_000)
        self.restaurants, count = numbers.integer(30), numbers.integer(30)
        self.buildings = [numbers.integer(2_000_000) for _ in range(count)]
        self.locations = [numbers.integer(2_000_000) for _ in range(count)]
        numbers.end()
        if self.restaurants > count:
            raise JuryError(say("The test's input asks for more restaurants than there are locations."))
        if any(a >= b for a, b in chain(pairwise(self.buildings), pairwise(self.locations))):
            raise JuryError(say("The positions in the test's input do not increase."))

    def served(self, choice: list[int]) -> int:
        spots = [self.locations[number - 1] for number in choice]
        return sum(any(abs(home - spot) <= self.reach for spot in spots) for home in self.buildings)

    def read_choice(self, stream: IO[bytes]) -> list[int]:
        tokens = short_tokens(stream)
        choice: list[int] = []
        for token in [first_token(tokens), *islice(tokens, self.restaurants - 1)]:
            number = self._location_number(token)
            if number in choice:
                raise WrongOutputError(
                    say("You chose location {number} twice. The locations must all differ.", number=number),
                    say("You chose a location twice. The locations must all differ."),
                )
            choice.append(number)
        if len(choice) < self.restaurants:
            raise WrongOutputError(
                say(
                    "You chose too few locations: {got} instead of {expected}. Print exactly K, even if "
                    "fewer would serve the same buildings.",
                    got=len(choice),
                    expected=self.restaurants,
                ),
                say("You chose too few locations. Print exactly K."),
            )
        expect_end(tokens)
        return choice

    def _location_number(self, token: bytes) -> int:
        number = parse_integer(token)
        if number is None or not 1 <= number <= len(self.locations):
            raise WrongOutputError(
                say(
                    "“{got}” is not the number of a location. Locations are numbered from 1 to {count}, in "
                    "the order of the input.",
                    got=quoted(token),
                    count=len(self.locations),
                ),
                say("Print only the numbers of locations. They are numbered from one, in input order."),
            )
        return number


@checker
def check(case: Case) -> Result:
    street = _Street(case.input)
    preferred = sorted(read_answer(street.read_choice, case.answer))
    choice = street.read_choice(case.output)
    served, most = street.served(choice), street.served(preferred)
    if served > most:
        raise JuryError(
            say(
                "The output serves more buildings than the reference answer: {served} against {most}.",
                served=served,
                most=most,
            )
        )
    if served < most:
        raise WrongOutputError(
            say(
                "The number of buildings that your choice serves is {served}, but {most} is possible, "
                "with this choice: {better}.",
                served=served,
                most=most,
                better=_listed(preferred),
            ),
            say("Another choice of locations serves more buildings than yours."),
        )
    if sorted(choice) < preferred:
        if case.strict:
            raise JuryError(
                say("The reference answer is not the preferred one, which the strict rule needs.")
            )
        # The default rule asks only that an uploaded answer be optimal.
        preferred = sorted(choice)
    if choice == preferred:
        return ACCEPTED
    return Result(
        Outcome.REJECTED if case.strict else Outcome.ACCEPTED,
        say(
            "Your choice serves the most buildings, but it is not the preferred answer, which is {expected}: "
            "in ascending order, with each number as small as it can be.",
            expected=_listed(preferred),
        ),
        say(
            "Your choice serves the most buildings, but it is not the preferred answer. Print the numbers in "
            "ascending order, each as small as it can be."
        ),
    )


def _listed(choice: list[int]) -> str:
    return " ".join(map(str, choice))
