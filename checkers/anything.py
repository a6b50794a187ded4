"""For a run on an input that has no known answer."""

from checkers.contract import ACCEPTED, Case, Result


def check(_case: Case) -> Result:
    return ACCEPTED
