"""Plays the download in exact fractions, sharing the line equally among the unfinished files."""

import sys
from fractions import Fraction


def duration(text: str) -> Fraction:
    (bandwidth, _), *files = ([int(token) for token in line.split()] for line in text.splitlines())
    remaining = [Fraction(seconds * speed) for seconds, speed in files]
    clock = Fraction(0)
    while remaining:
        share = Fraction(bandwidth, len(remaining))
        wait = min(remaining) / share
        clock += wait
        remaining = [size - wait * share for size in remaining if size > wait * share]
    return clock


def solve(text: str) -> str:
    return str(float(duration(text)))


if __name__ == "__main__":
    print(solve(sys.stdin.read()))
